/* The scanner: the daemon that moves the clock's hands, or steps whichever policy is in force. */
#pragma once

#include "kernel/lib/types.h"

/*
 * Thresholds of free memory, in frames. Below lotsfree the scanner runs at its steady rate, below
 * desfree it hurries, and the last minfree are the kernel's reserve.
 */
extern uint32_t lotsfree, desfree, minfree;

/* Derives the thresholds and rates that have not been set from the size of memory. */
void scanner_set_defaults(void);

/* Wakes it: the first only if memory is short. Neither sleeps. */
void scanner_check(void);
void scanner_wake(void);

/* Whether its last search found nothing that could be evicted. */
extern bool scanner_exhausted;

void scanner_run(void);
