/*
 * The variable-interval sampled working set. The set only grows between samples, and a sample drops
 * what has not been used since the one before. Many faults suggest a move to a new locality, so
 * they bring the sample forward.
 */
#include "mm/policy/set.h"

static uint32_t shortest = 4, longest = 10, fault_limit = 4;
SETTING(shortest, "vsws_m", "M: the shortest time between the samples of resident=vsws.", .min = 1,
	.max = 1000000000);
SETTING(longest, "vsws_l", "L: the longest time between the samples of resident=vsws.", .min = 1,
	.max = 1000000000);
SETTING(fault_limit, "vsws_q", "Q: so many faults bring a sample of resident=vsws forward.",
	.min = 1, .max = 1000000000);

static void vsws_fault(struct resident_set *set, const struct demand *demand)
{
	set->faults++;
}

static void vsws_tick(struct resident_set *set)
{
	uint32_t elapsed = set->pool.now - set->since;

	if (elapsed >= longest || (set->faults >= fault_limit && elapsed >= shortest)) {
		set_drop_unused(set, set->since + 1);
		set->since = set->pool.now;
		set->faults = 0;
	}
}

RESIDENT_POLICY(vsws, .name = "vsws", .rule = "a sample drops the pages unused since the last one",
		.by_use = true, .fault = vsws_fault, .tick = vsws_tick);
