/* One process's memory, simulated: it stands in for the MMU and the swap disk. */
#pragma once

#include "mm/policy/tally.h"

struct memory {
	struct resident_set set;
	struct demand demand;
	struct tally tally;
	struct page **page_table; /* by page number; NULL for a page that is out */
	size_t capacity;
	struct page *spare; /* frames that have been given up, chained by hash_next */
	bool writes_queued;
};

void memory_init(struct memory *memory, const struct replacement *replacement,
		 const struct resident_policy *allocation, const struct demand *demand);

/* Makes one reference, and says whether it faulted. */
bool memory_touch(struct memory *memory, uint32_t number, bool write, uint32_t next_use);

void memory_free(struct memory *memory);
