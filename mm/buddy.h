/* The buddy allocator: physical frames in aligned blocks of 2^order. Nothing here sleeps. */
#pragma once

#include "mm/page.h"

#define BUDDY_ORDERS 11 /* up to 4 MiB */

void buddy_init(void);

/* Returns the block's first frame, with all its frames PAGE_KERNEL, or NULL. */
struct page *buddy_alloc(unsigned order);

/* One frame for a user's page at `address`: of that address's colour, if colouring is on. */
struct page *buddy_alloc_for(uaddr_t address);

/* Takes one particular free frame out of whichever block it lies in. It becomes PAGE_KERNEL. */
void buddy_claim(struct page *page);

/* Frees a block, or any aligned part of one; or gives new frames. They become PAGE_BUDDY. */
void buddy_free(struct page *page, unsigned order);

extern struct list buddy_lists[BUDDY_ORDERS]; /* the first frames of the free blocks */
extern uint32_t buddy_free_blocks[BUDDY_ORDERS];
extern uint32_t buddy_free_frames;
