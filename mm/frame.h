/*
 * Free memory. A frame comes from the buddy allocator if that has one, and else from the head of
 * the free list, whose oldest page then loses it. Users' pages leave a reserve for the kernel.
 */
#pragma once

#include "mm/alloc/buddy.h"
#include "mm/alloc/kmalloc.h"
#include "mm/page.h"
#include "mm/pressure.h"
#include "mm/shortage/threshold.h"

struct ram_range {
	pfn_t first, count;
};

/*
 * Builds the frame table in the given free RAM, which lies in the direct map and leaves out the
 * kernel's image, and brings up the allocators and the page cache.
 */
void frame_init(const struct ram_range *ranges, int count);

extern uint32_t frames_total; /* that frame_init was given, less the frame table */

/* In the buddy allocator and on the free list. */
static inline uint32_t frames_free(void)
{
	return buddy_free_frames + pages_in_state[PAGE_FREE_LIST];
}

/* Evicted, and free once they are written. */
static inline uint32_t frames_coming(void)
{
	return pages_in_state[PAGE_MODIFIED] + pages_in_state[PAGE_OUTGOING];
}

/* Both together. Without the second, a slow disk would make the scanner evict everything. */
static inline uint32_t frames_supply(void)
{
	return frames_free() + frames_coming();
}

/* How many pages could be in use at once, with the kernel as large as it is now. */
uint32_t frames_for_users(void);

/* One frame for a user's page at `address`, or NULL unless frames_available. */
struct page *frame_alloc_user(uaddr_t address);

/*
 * Takes 2^order zeroed frames for the kernel, as PAGE_KERNEL, or returns NULL rather than sleep. A
 * page that nobody holds may move meanwhile. For an order above 0, see compact_alloc.
 */
struct page *frame_alloc(unsigned order);
void frame_free(struct page *page, unsigned order);
