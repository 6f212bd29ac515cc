/* Page colouring: a page gets a frame that falls on the same part of a cache as its address. */
#pragma once

#include "mm/page.h"

/* The setting. 1 is off. */
extern uint32_t colours;

/* A free frame of the address's colour, as PAGE_KERNEL; or NULL if none is at hand. No sleep. */
struct page *colour_alloc(uaddr_t address);
