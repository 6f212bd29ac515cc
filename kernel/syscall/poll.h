/* Waiting for any of several files. */
#pragma once

#include "lib/types.h"

#define FOREVER UINT64_MAX

/* Calls `survey` until it counts a file as ready or fails, or *patience (in ns) has run down. */
int wait_for_files(int (*survey)(void *request), void *request, uint64_t *patience);

/* Blocks a set of signals for the rest of the call, if `mask` is not null. */
int block_signals(uaddr_t mask, size_t size);
