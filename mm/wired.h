/* Wired frames: those that can never be paged out. Nothing here sleeps. */
#pragma once

#include "mm/job.h"

/*
 * Frames that look pageable, or are still free, but have been promised a place in RAM: locked
 * pages, for one. Whoever makes such a promise keeps the count.
 */
extern uint32_t pledged_frames;

/* In place of a generation: for what no shell needs in order to run a command. */
#define GREEDY (SHELL_GENERATIONS + 1)

/* How many more may be wired for that generation. Negative once others have taken more. */
int32_t wired_room(uint32_t generation);
