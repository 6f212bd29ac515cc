/* The kernel's blocks of variable size, from the lazy buddy. */
#pragma once

#include "lib/types.h"

/*
 * Returns zeroed memory, or NULL. May sleep for a frame before it allocates. Sizes above a page
 * need contiguous frames, which may take compaction, and fail when memory is short.
 */
void *kmalloc(size_t size);

/* Takes the size that was asked for. NULL is ignored. */
void kfree(void *block, size_t size);

/* Blocks from kmalloc and objects from slab_alloc that have not been freed. */
extern uint32_t kernel_objects;

/* Counts one allocation, and says whether it is the one that the fail_alloc setting fails. */
bool allocation_must_fail(void);
