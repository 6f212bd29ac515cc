/*
 * Reserve and commit. A mapping without the right to write only reserves addresses. Once it may
 * hold pages of its own it is committed: the kernel has promised a frame or a slot for each.
 * Nothing here sleeps.
 */
#pragma once

#include "kernel/lib/types.h"

/* Promised so far. Whoever maps or frees such pages keeps the count. */
extern uint64_t committed_pages;

/* What the kernel can be sure to deliver, in pages. */
uint32_t commit_limit(void);

/* Whether so many more may be promised. Only commit=strict ever says no. */
bool commit_allows(uint32_t pages);
