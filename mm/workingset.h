/* Working sets: the pages that a process has used lately, in its own time, evicted or not. */
#pragma once

#include "kernel/lib/types.h"

struct space;

struct working_set {
	uint32_t pages;         /* entries that are marked as used in this window or the last */
	uint64_t sampled_at_ns; /* in the owner's virtual time */
};

/* At each timer interrupt of the space's process. Does not sleep. */
void working_set_tick(struct space *space);

/* Evicts all the pages that are the space's alone, in order of address. Does not sleep. */
void working_set_swap_out(struct space *space);

/* Under fetch=prepage, brings the working set back. Stops if the job is suspended again. Sleeps. */
void working_set_swap_in(struct space *space);
