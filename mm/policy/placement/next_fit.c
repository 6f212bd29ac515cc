/*
 * Next fit: like first fit, but the search goes on from the latest placement and wraps around. It
 * skips the small holes at the bottom, and soon breaks up the large one at the top.
 */
#include "mm/policy/placement/placement.h"

static bool next_fit(const struct holes *holes, uint32_t size, struct hole *chosen)
{
	/* The place where the last search stopped may have become part of a larger hole since. */
	hole_for_each (hole, holes, size) {
		if (hole.start + hole.size > holes->last_end) {
			*chosen = hole;
			return true;
		}
	}
	return holes->find(holes, 0, size, chosen);
}

PLACEMENT_POLICY(next_fit, .name = "next-fit",
		 .help = "the first hole large enough from the latest placement on");
