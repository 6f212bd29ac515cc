/* First fit: the lowest hole that is large enough. Quick, but small holes gather at the bottom. */
#include "mm/policy/placement/placement.h"

static bool first_fit(const struct holes *holes, uint32_t size, struct hole *chosen)
{
	return holes->find(holes, 0, size, chosen);
}

PLACEMENT_POLICY(first_fit, .name = "first-fit", .help = "the lowest hole that is large enough");
