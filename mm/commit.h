/*
 * Reserve and commit. A mapping without the right to write only reserves addresses. Once it may
 * hold pages of its own it is committed: the kernel has promised a frame or a slot for each.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/wired.h"

/* Promised so far, and the frames that their tables may take. Whoever maps them keeps the count. */
extern uint64_t committed_pages;
extern uint32_t committed_table_frames;

/* What the kernel can be sure to deliver, in pages. */
uint32_t commit_limit(void);

/* Whether so many more may be promised, or so much swap taken away. Only commit=strict says no. */
bool commit_allows(uint32_t pages);

/* Whether so many more frames may be wired for a process of that generation. */
bool commit_allows_wiring(uint32_t frames, uint32_t generation);
