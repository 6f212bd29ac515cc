/* Fixed allocation: every process has the same given number of frames, and replaces its own. */
#include "mm/policy/set.h"

static uint32_t quota;
SETTING(quota, "quota",
	"Frames for each process under resident=fixed (the kernel gives at least 6); 0 means all.",
	.max = 1u << 20);

static uint32_t fixed_limit(const struct demand *demand)
{
	return quota ? MIN(quota, demand->frames) : demand->frames;
}

RESIDENT_POLICY(fixed, .name = "fixed", .rule = "each process has `quota` frames",
		.limit = fixed_limit);
