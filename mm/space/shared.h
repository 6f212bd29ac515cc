/* Shared memory. Call ops->reserve before the kernel dirties one of its pages. */
#pragma once

#include "mm/space/object.h"

#define SHARED_MEMORY_LIMIT (4096ull * MIB)

struct shared_memory {
	struct object object;
	uint32_t references;
	uint32_t committed; /* pages: the most that it has had */
	uint32_t slots, leaf_count;
	slot_t **leaves;
	struct list link; /* on shared_memories */
};

extern struct list shared_memories;

/* A new object of zeroes, backed by swap, with one reference (ops->put); or NULL. May sleep. */
struct object *shared_memory_create(uint64_t size);

/* Promises room for that many bytes, unless commit=strict forbids. Call it before growing. */
bool shared_memory_commit(struct object *object, uint64_t size);

/* Where a page's slot is kept, or NULL if no page near it has been dirty yet. */
slot_t *shared_memory_slot(struct object *object, uint32_t index);

/* The first slot that the memory holds from *index on, whose index is stored there; or NULL. */
slot_t *shared_memory_next_slot(struct shared_memory *memory, uint32_t *index);

/* Turns the pages in [first, end) back into zeroes, in memory and in swap. May sleep. */
void shared_memory_discard(struct object *object, uint32_t first, uint32_t end);

/* If a page of shared memory is in use and idle, frees its slot, and leaves it dirty. */
void shared_memory_free_slot(struct page *page);
