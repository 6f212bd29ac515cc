/* How much memory should be free. */
#pragma once

#include "lib/types.h"

/*
 * In frames. Below lotsfree the scanner runs at its steady rate, below desfree it hurries, and the
 * last minfree are the kernel's reserve.
 */
extern uint32_t lotsfree, desfree, minfree;

/* That rate, in pages a second, at lotsfree and at minfree. */
extern uint32_t slowscan, fastscan;

/* One instruction may need six pages at once, each under a table of its own that takes three. */
#define FRAMES_TO_RUN_IN 24

/* Where the scanner stops: at lotsfree, unless that leaves no room to run in before it hurries. */
static inline uint32_t frames_target(void)
{
	return MAX(lotsfree, MAX(desfree, minfree + FRAMES_TO_RUN_IN) + FRAMES_TO_RUN_IN);
}

/* Derives those that have not been set from the size of memory. */
void thresholds_set_defaults(void);
