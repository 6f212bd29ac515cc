/* Compaction: contiguous frames, however scattered free memory has become. */
#pragma once

#include "mm/page.h"

/*
 * Like frame_alloc, but if no such block is free it makes one, by moving users' pages out of the
 * way. Returns NULL if every block holds a frame that cannot move. Undone by frame_free. May sleep.
 */
struct page *compact_alloc(unsigned order);

/*
 * Trades a frame that the kernel has just taken for one in the kernel's zone, if one there is free
 * or can be vacated. Returns the frame to use. Does not sleep, but may move a page that nobody
 * holds.
 */
struct page *compact_keep_low(struct page *frame);
