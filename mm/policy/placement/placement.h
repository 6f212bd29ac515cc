/*
 * Placement: which hole a request of some size goes into. The kernel chooses mmap's addresses by
 * these policies, and the simulator its partitions. The request takes the low end of the hole.
 */
#pragma once

#include "lib/table.h"
#include "lib/types.h"

struct hole {
	uint32_t start, size;
};

/* Free space, as a policy sees it. Whoever keeps the space embeds this. */
struct holes {
	/* Finds the lowest hole that starts at or above `from` and has at least `size` (not 0). */
	bool (*find)(const struct holes *holes, uint32_t from, uint32_t size, struct hole *found);
	uint32_t last_end; /* of the latest placement */
};

/* Declares `hole` and visits, from the lowest, those that have at least `least`. */
#define hole_for_each(hole, holes, least)                                                          \
	for (struct hole hole = { 0, 0 };                                                          \
	     (holes)->find(holes, hole.start + hole.size, least, &hole);)

struct placement_policy {
	const char *name, *help;

	/* Returns false if no hole is large enough. */
	bool (*choose)(const struct holes *holes, uint32_t size, struct hole *chosen);
};

TABLE_DECLARE(placement_policies, const struct placement_policy);

#define PLACEMENT_POLICY(function, ...)                                                            \
	const struct placement_policy function##_policy = { .choose = function, __VA_ARGS__ };     \
	TABLE_ADD(placement_policies, function##_policy)

extern const struct placement_policy first_fit_policy; /* the default */
