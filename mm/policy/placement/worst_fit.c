/* Worst fit: the largest hole. What it leaves over is still of use, but no large hole lasts. */
#include "mm/policy/placement/placement.h"

static bool worst_fit(const struct holes *holes, uint32_t size, struct hole *chosen)
{
	struct hole largest = { 0, 0 };

	hole_for_each (hole, holes, size) {
		if (hole.size > largest.size)
			largest = hole;
	}
	*chosen = largest;
	return largest.size > 0;
}

PLACEMENT_POLICY(worst_fit, .name = "worst-fit", .help = "the largest hole");
