/* The 50% criterion: keep the swap disk busy about half of the time. */
#include "mm/policy/load.h"

#define HIGH_PERCENT 60
#define LOW_PERCENT  40

static uint32_t busy_percent(const struct activity *recent)
{
	return (uint32_t)(100 * recent->disk_ns / recent->ns);
}

static bool disk_half_is_overloaded(const struct load *load)
{
	return load->recent && busy_percent(load->recent) > HIGH_PERCENT;
}

static bool disk_half_has_room(const struct load *load, uint32_t working_set)
{
	return load->recent && busy_percent(load->recent) < LOW_PERCENT;
}

LOAD_CRITERION(disk_half, .name = "disk-half", .is_overloaded = disk_half_is_overloaded,
	       .has_room = disk_half_has_room);
