/* Equal allocation: the frames are divided evenly, and each process replaces its own. */
#include "mm/policy/set.h"

static uint32_t equal_limit(const struct demand *demand)
{
	return demand->frames / demand->processes;
}

RESIDENT_POLICY(equal, .name = "equal", .rule = "each process has an equal share of the frames",
		.limit = equal_limit);
