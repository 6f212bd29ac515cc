/* The accounts of a run: what was used, and whether all of it came back. */
#pragma once

#include "lib/types.h"

struct accounts {
	uint32_t free_frames, used_slots, objects;
	uint32_t swap_frames; /* that hold the counts of slots */
};

/* Counts, once memory has come to rest. Sleeps. */
struct accounts accounts_take(void);

/* Logs every counter, and what has leaked since `before`. With check=on a leak is a panic. */
void accounts_report(const struct accounts *before);
