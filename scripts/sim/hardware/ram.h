/* The frames under the kernel's own mm/alloc/buddy.c and mm/alloc/lazy_buddy.c, in the host's
 * memory. */
#pragma once

#include "mm/alloc/buddy.h"

#define RAM_FRAMES_MAX (1u << (BUDDY_ORDERS - 1)) /* the buddy allocator's largest block */

/* Starts afresh with so many frames, all free. */
void ram_init(uint32_t frames);

/* Prints the buddy allocator's free blocks, as if a frame had `frame_size` bytes. */
void ram_print_free(uint64_t frame_size);
