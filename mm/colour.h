/* Page colouring: a page gets a frame that falls on the same part of a cache as its address. */
#pragma once

#include "mm/page.h"

/* The setting. 1 is off. */
extern uint32_t colours;

/* Like buddy_alloc_movable, but of the address's colour if that can be had without sleeping. */
struct page *colour_alloc(uaddr_t address);
