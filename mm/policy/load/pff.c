/* Page-fault frequency: jobs that fault often need to grow. If no frame is free, one has to go. */
#include "mm/policy/load.h"

static uint32_t least_gap_us = 2000;
SETTING(least_gap_us, "load_fault_gap",
	"For load=pff: jobs need to grow if they fault within this many microseconds of CPU time.",
	.min = 1, .max = 1000000);

static bool needs_to_grow(const struct activity *recent)
{
	return recent->cpu_ns < recent->faults * (least_gap_us * 1000ull);
}

static bool pff_is_overloaded(const struct load *load)
{
	return load->recent && needs_to_grow(load->recent) && load->evicting;
}

static bool pff_has_room(const struct load *load, uint32_t working_set)
{
	return load->recent && !needs_to_grow(load->recent) && load->spare >= working_set;
}

LOAD_CRITERION(pff, .name = "pff", .is_overloaded = pff_is_overloaded, .has_room = pff_has_room);
