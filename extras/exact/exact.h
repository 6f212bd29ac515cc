/*
 * Exact mode: a policy runs on real pages, and sees every reference to a range of them. A program
 * touches one page of the range, calls exact_step, touches the next, and so on. One process at a
 * time may do so. The lines are those of mm/policy/tally.h.
 */
#pragma once

#include "mm/policy/tally.h"

#define EXACT_PAGES_MAX 1024 /* nor more than a quarter of memory: the scanner cannot take them */

struct exact_run {
	uaddr_t start;
	uint32_t pages;
	const struct replacement *replacement;
	const struct resident_policy *allocation;
	struct demand demand;
};

/* Sends the whole range to swap, and starts to watch it. Returns 0, -EBUSY or -ENOMEM. Sleeps. */
int exact_begin(struct space *space, const struct exact_run *run);

/*
 * Completes the reference that has just been made, whose page is next used at time `next_use`.
 * Returns the length of the step's line; or -EINVAL unless exactly one page was touched. Sleeps.
 */
int exact_step(struct space *space, uint32_t next_use, char line[TALLY_LINE]);

/* Returns the length of the line of totals, or -EINVAL. */
int exact_end(struct space *space, char line[TALLY_LINE]);
