/* Working sets: the pages that a process has used lately, in its own time, evicted or not. */
#pragma once

#include "lib/types.h"

struct space;

struct working_set {
	uint32_t pages;         /* entries that are marked as used in this window or the last */
	uint32_t shared;        /* those that counted for another job, at the last census */
	uint64_t slept_ns;      /* the part of the owner's own time that it spent blocked */
	uint64_t sampled_at_ns; /* in its own time */
	uint64_t woke_at_cpu_ns;
	uint32_t at_waking;    /* `pages`, when the owner last woke */
	uint32_t doubtful_for; /* windows, after it has more than doubled between two sleeps */
};

/* At each timer interrupt of the space's process. Does not sleep. */
void working_set_tick(struct space *space);

/*
 * When the space's process blocks. One that has just filled its memory may never touch it again,
 * and only its own time can show that. Returns how long it deserves for this, or 0.
 */
uint64_t working_set_grace_ns(struct space *space);

/* When the space's process wakes, after being blocked for so long. Does not sleep. */
void working_set_slept(struct space *space, uint64_t ns);

/* Evicts all the pages that are the space's alone, in order of address. Does not sleep. */
void working_set_swap_out(struct space *space);

/* Under fetch=prepage, brings the working set back. Stops if the job is suspended again. Sleeps. */
void working_set_swap_in(struct space *space);
