/*
 * Page-fault frequency. Faults that come close together mean too few frames, so the set grows.
 * Faults that come far apart mean too many, so it sheds what has not been used since the last.
 * Between the two thresholds, if they differ, it keeps its size.
 */
#include "mm/policy/set.h"

static uint32_t grow_below = 3;
SETTING(grow_below, "pff_grow", "F: under resident=pff, a fault sooner than this adds a frame.",
	.min = 1, .max = 1000000000);

static uint32_t shrink_from;
SETTING(shrink_from, "pff_shrink",
	"Under resident=pff, only a fault at least this late drops pages; 0 means pff_grow.",
	.max = 1000000000);

static void pff_fault(struct resident_set *set, const struct demand *demand)
{
	uint32_t last_fault = set->since;
	uint32_t interval = set->pool.now - last_fault;

	set->since = set->pool.now;
	if (interval < grow_below)
		return;
	if (interval >= shrink_from)
		set_drop_unused(set, last_fault);
	else
		set_replace(set);
}

RESIDENT_POLICY(pff, .name = "pff",
		.rule = "a fault long after the last drops the pages unused since then",
		.by_use = true, .fault = pff_fault);
