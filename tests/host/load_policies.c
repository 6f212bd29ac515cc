/* Each load criterion on both sides of its threshold, and each victim policy's choice. */
#include <assert.h>
#include <string.h>

#include "lib/clock.h"
#include "mm/policy/load.h"

#define MS NS_PER_MS

enum verdict {
	ADMIT,
	HOLD,
	SUSPEND
};

/* With 1000 frames, over one second, and a job of 100 pages waiting. */
static const struct {
	const char *name;
	struct load load;
	struct activity recent;
	enum verdict verdict;
} situations[] = {
	{ "working-set", { .demand = 1001, .evicting = true }, { 0 }, SUSPEND },
	{ "working-set", { .demand = 1000, .evicting = true }, { 0 }, HOLD },
	{ "working-set", { .demand = 900 }, { 0 }, ADMIT },
	{ "pff", { .evicting = true }, { .cpu_ns = 100 * MS, .faults = 500 }, SUSPEND },
	{ "pff", { .spare = 500 }, { .cpu_ns = 100 * MS, .faults = 500 }, HOLD },
	{ "pff", { .evicting = true }, { .cpu_ns = 900 * MS, .faults = 5 }, HOLD },
	{ "pff", { .spare = 500 }, { .cpu_ns = 900 * MS, .faults = 5 }, ADMIT },
	{ "l-equals-s", { 0 }, { .cpu_ns = 200 * MS, .disk_ns = 300 * MS, .faults = 50 }, SUSPEND },
	{ "l-equals-s", { 0 }, { .cpu_ns = 900 * MS, .disk_ns = 800 * MS, .faults = 50 }, HOLD },
	{ "l-equals-s", { 0 }, { .cpu_ns = 900 * MS, .disk_ns = 50 * MS, .faults = 50 }, ADMIT },
	{ "disk-half", { 0 }, { .cpu_ns = 900 * MS, .disk_ns = 800 * MS }, SUSPEND },
	{ "disk-half", { 0 }, { .disk_ns = 500 * MS }, HOLD },
	{ "disk-half", { 0 }, { .cpu_ns = 200 * MS, .disk_ns = 300 * MS }, ADMIT },
	{ "hand-rate", { 0 }, { .scanned = 100000 }, SUSPEND },
	{ "hand-rate", { 0 }, { .scanned = 1000 }, HOLD },
	{ "hand-rate", { 0 }, { .scanned = 10 }, ADMIT },
	{ "off", { .demand = 9000, .evicting = true }, { .disk_ns = 999 * MS }, ADMIT },
};

static enum verdict verdict_of(const char *name, const struct load *load)
{
	table_for_each (criterion, load_criteria) {
		if (strcmp(criterion->name, name) == 0)
			return criterion->is_overloaded(load)   ? SUSPEND
			       : criterion->has_room(load, 100) ? ADMIT
								: HOLD;
	}
	assert(!"no such criterion");
}

/* Each stands out in one way, and is named after the policy that should choose it. */
static const struct {
	struct job job;
	uint32_t resident;
} candidates[] = {
	{ { .name = "lowest-priority", .nice = 5 }, 50 },
	{ { .name = "faulting", .last_fault = 9 }, 50 },
	{ { .name = "last-activated", .since_ns = 9 }, 50 },
	{ { .name = "smallest" }, 10 },
	{ { .name = "largest" }, 90 },
	{ { .name = "longest-quantum", .slice_left = 9 }, 50 },
};

static const char *choice_of(const struct victim_policy *policy)
{
	size_t best = 0;

	for (size_t i = 1; i < ARRAY_SIZE(candidates); i++) {
		if (policy->rank(&candidates[i].job, candidates[i].resident) >=
		    policy->rank(&candidates[best].job, candidates[best].resident))
			best = i;
	}
	return candidates[best].job.name;
}

int main(void)
{
	size_t policies = 0;

	for (size_t i = 0; i < ARRAY_SIZE(situations); i++) {
		struct activity recent = situations[i].recent;
		struct load load = situations[i].load;

		recent.ns = NS_PER_SECOND;
		load.capacity = 1000;
		load.recent = &recent;
		assert(verdict_of(situations[i].name, &load) == situations[i].verdict);
	}
	table_for_each (policy, victim_policies) {
		for (size_t i = 0; i < ARRAY_SIZE(candidates); i++) {
			if (strcmp(policy->name, candidates[i].job.name) == 0)
				policies += strcmp(choice_of(policy), policy->name) == 0;
		}
	}
	assert(policies == ARRAY_SIZE(candidates));
	return 0;
}
