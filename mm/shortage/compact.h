/* Compaction: contiguous frames, however scattered free memory has become. */
#pragma once

#include "mm/page.h"

/*
 * Like frame_alloc, but if no such block is free it makes one, by moving users' pages out of the
 * way. Returns NULL if every block holds a frame that cannot move. Undone by frame_free. May sleep.
 */
struct page *compact_alloc(unsigned order);

/* The same for a program, within the limit on wired memory. */
struct page *compact_alloc_bulk(unsigned order);

/* The rest do not sleep, but may move a page that nobody holds. */

/* Takes one particular frame as PAGE_KERNEL, if it is free or its page can move to a free one. */
bool compact_take(struct page *page);

/* Trades a frame that the kernel has just taken for one in the kernel's zone, if it can. */
struct page *compact_keep_low(struct page *frame);
