/* Proportional allocation: shares go by size, rounded down, and each process replaces its own. */
#include "mm/policy/set.h"

static uint32_t proportional_limit(const struct demand *demand)
{
	return (uint32_t)((uint64_t)demand->frames * demand->own_pages / demand->all_pages);
}

RESIDENT_POLICY(proportional, .name = "proportional",
		.rule = "each process has a share of the frames by its size",
		.limit = proportional_limit);
