/*
 * Reserve and commit. A mapping without the right to write only reserves addresses. Once it may
 * hold pages of its own it is committed: the kernel has promised a frame or a slot for each.
 * Nothing here sleeps.
 */
#pragma once

#include "mm/space/wired.h"

/* Promised so far, and the frames that their tables may take. Whoever maps them keeps the count. */
extern uint64_t committed_pages;
extern uint32_t committed_table_frames;

/* What the kernel can be sure to deliver, in pages. */
uint32_t commit_limit(void);

/* Whether so many more may be promised, with their tables. Only commit=strict ever says no. */
bool commit_allows_mapping(uint32_t pages, uint32_t table_frames);

/* The same for pages that need no table, or for taking as many slots away. */
static inline bool commit_allows(uint32_t pages)
{
	return commit_allows_mapping(pages, 0);
}

/* Whether so many more frames may be wired for a process of that generation. */
bool commit_allows_wiring(uint32_t frames, uint32_t generation);
