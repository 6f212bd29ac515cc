/* The buddy allocator: physical frames in aligned blocks of 2^order. */
#pragma once

#include "mm/page.h"

#define BUDDY_ORDERS 11 /* up to 4 MiB */

void buddy_init(void);

/* Returns the block's first frame, with all its frames PAGE_KERNEL, or NULL. */
struct page *buddy_alloc(unsigned order);

/* One frame for a user's page at `address`: of that address's colour, if colouring is on. */
struct page *buddy_alloc_for(uaddr_t address);

/* Frees a block, or any aligned part of one; or gives new frames. They become PAGE_BUDDY. */
void buddy_free(struct page *page, unsigned order);

extern uint32_t buddy_free_frames;
extern uint32_t buddy_free_blocks[BUDDY_ORDERS];
