/* Best fit: the smallest hole that is large enough. What it leaves over is often of no use. */
#include "mm/policy/placement/placement.h"

static bool best_fit(const struct holes *holes, uint32_t size, struct hole *chosen)
{
	struct hole best = { 0, 0 };

	hole_for_each (hole, holes, size) {
		if (best.size == 0 || hole.size < best.size)
			best = hole;
	}
	*chosen = best;
	return best.size > 0;
}

PLACEMENT_POLICY(best_fit, .name = "best-fit", .help = "the smallest hole that is large enough");
