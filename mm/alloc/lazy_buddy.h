/* The lazy buddy allocator: blocks of 2^k bytes, up to a page. Nothing here sleeps. */
#pragma once

#include "lib/list.h"

#define LAZY_MIN_SHIFT 5
#define LAZY_MIN_SIZE  (1u << LAZY_MIN_SHIFT)
#define LAZY_LEVELS    (PAGE_SHIFT - LAZY_MIN_SHIFT) /* the sizes below a page */

/* The blocks of one size, LAZY_MIN_SIZE << level. */
struct lazy_level {
	struct list local;  /* free, but they look allocated to their buddies */
	struct list global; /* free, and merged as soon as their buddies are */
	uint32_t slack;     /* blocks allocated, less blocks that are free locally */
};

extern struct lazy_level lazy_levels[LAZY_LEVELS];

/* The setting: false under buddy=eager, where every block is freed globally. */
extern uint32_t lazy_buddy_on;

/* Returns a block of at least `size` bytes, aligned to its own size; or NULL. */
void *lazy_buddy_alloc(size_t size);
void lazy_buddy_free(void *block, size_t size);

/* Whether a block of the size can be had without a new frame. */
bool lazy_buddy_has(size_t size);

/* Frees every local block globally, so that whole frames may go back. */
void lazy_buddy_release(void);
