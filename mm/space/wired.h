/* Wired frames: those that can never be paged out. Nothing here sleeps. */
#pragma once

#include "mm/job.h"

/*
 * Frames that look pageable, or are still free, but have been promised a place in RAM: locked
 * pages, for one. Whoever makes such a promise keeps the count.
 */
extern uint32_t pledged_frames;

/* These stand in for a generation, and ask for what no shell needs in order to run a command: */
#define FOR_MANY (SHELL_GENERATIONS + 1) /* another region or file, for one that has many */
#define FOR_BULK (SHELL_GENERATIONS + 2) /* locked memory, a huge page or a buffer */

/* How many more may be wired for that generation. Negative once others have taken more. */
int32_t wired_room(uint32_t generation);
