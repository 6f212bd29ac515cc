/*
 * The L = S criterion: the CPU is used best when L, the mean time between faults, equals S, the
 * mean time to serve one. Both are over the same faults, so their totals can be compared instead.
 */
#include "mm/policy/load.h"

static bool l_equals_s_is_overloaded(const struct load *load)
{
	return load->recent && load->recent->faults && load->recent->cpu_ns < load->recent->disk_ns;
}

/* Only well above the balance, or the next job would tip it straight back. */
static bool l_equals_s_has_room(const struct load *load, uint32_t working_set)
{
	return load->recent && load->recent->cpu_ns > 4 * load->recent->disk_ns;
}

LOAD_CRITERION(l_equals_s, .name = "l-equals-s", .is_overloaded = l_equals_s_is_overloaded,
	       .has_room = l_equals_s_has_room);
