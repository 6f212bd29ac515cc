/* No load control: every job is active, and too many thrash. */
#include "mm/policy/load.h"

static bool off_is_overloaded(const struct load *load)
{
	return false;
}

static bool off_has_room(const struct load *load, uint32_t working_set)
{
	return true;
}

LOAD_CRITERION(off, .name = "off", .is_overloaded = off_is_overloaded, .has_room = off_has_room);
