/*
 * Where the kernel's allocators get their frames. They know nothing of paging: until the pager puts
 * itself here, it is straight from the buddy allocator.
 */
#pragma once

#include "mm/alloc/frametable.h"

struct frame_source {
	/* 2^order frames, or NULL. The first does not sleep; the second may, to make a block. */
	struct page *(*take)(unsigned order);
	struct page *(*take_patiently)(unsigned order);

	void (*give)(struct page *page, unsigned order);

	/* Sleeps until a frame can be taken. Returns 0 or -ENOMEM. */
	int (*wait)(void);
};

extern struct frame_source frame_source;
