/* The buddy allocator: physical frames in aligned blocks of 2^order. Nothing here sleeps. */
#pragma once

#include "mm/alloc/frametable.h"

#define BUDDY_ORDERS 11 /* up to 4 MiB */

/* Once frame_table and frame_count are set. Nothing is free yet. */
void buddy_init(void);

/*
 * The frames below this are the kernel's zone: an eighth of memory, in whole blocks of the largest
 * size. Users' pages go there last and the kernel's first, so large blocks can be made above it.
 */
extern pfn_t buddy_kernel_zone;

/* Returns the block's first frame, with all its frames PAGE_KERNEL, or NULL. */
struct page *buddy_alloc(unsigned order);

/* The same for one frame that is to hold a user's page. */
struct page *buddy_alloc_movable(void);

/* Takes one particular free frame out of whichever block it lies in. It becomes PAGE_KERNEL. */
void buddy_claim(struct page *page);

/* Frees a block, or any aligned part of one; or gives new frames. They become PAGE_BUDDY. */
void buddy_free(struct page *page, unsigned order);

extern struct list buddy_lists[BUDDY_ORDERS]; /* the first frames of the free blocks */
extern uint32_t buddy_free_blocks[BUDDY_ORDERS];
extern uint32_t buddy_free_frames;
