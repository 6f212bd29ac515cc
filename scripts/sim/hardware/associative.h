/*
 * A set-associative memory, as a TLB and a cache both are. An item may lie only in its own set,
 * which has room for `ways` of them. Items are numbered from 0, and a look-up takes constant time.
 */
#pragma once

#include "scripts/sim/hardware/row.h"

struct associative {
	uint32_t set_count, ways;
	bool fifo; /* a full set drops its oldest item, and not the least recently used */

	struct associative_set *sets;
	struct associative_item *items; /* by number */
	size_t capacity;
	uint32_t epoch; /* a set or an item of an earlier one has been flushed */
};

struct associative associative_create(uint32_t set_count, uint32_t ways, bool fifo);

/* Says whether it is a hit. A miss loads the item. *evicted is the one that had to go, or NONE. */
bool associative_touch(struct associative *memory, uint32_t set, uint32_t item, uint32_t *evicted);

void associative_flush(struct associative *memory);
void associative_free(struct associative *memory);
