/*
 * Free memory. A frame comes from the buddy allocator if that has one, and else from the head of
 * the free list, whose oldest page then loses it. Users' pages leave a reserve for the kernel.
 */
#pragma once

#include "mm/page.h"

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
uint32_t frames_free(void);

/*
 * Takes 2^order frames for the kernel, as PAGE_KERNEL. Returns NULL if they cannot be had without
 * sleeping. An order above 0 is likely to fail once memory has been full.
 */
struct page *frame_alloc(unsigned order);
void frame_free(struct page *page, unsigned order);

/*
 * Sleeps until a user's page could be had, which leaves the kernel's reserve whole. Returns
 * -ENOMEM if the caller is being killed, perhaps to that end. Daemons never wait.
 */
int frame_wait(void);

/* Counts one allocation, and says whether it is the one that the fail_alloc setting fails. */
bool allocation_must_fail(void);
