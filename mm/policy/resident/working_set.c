/* Denning's working set: just the pages used in the last `window` units, the present included. */
#include "mm/policy/set.h"

static void working_set_tick(struct resident_set *set)
{
	if (set->pool.now >= working_window)
		set_drop_unused(set, set->pool.now - working_window + 1);
}

RESIDENT_POLICY(working_set, .name = "working-set",
		.rule = "a page leaves when it has not been used within the window", .by_use = true,
		.tick = working_set_tick);
