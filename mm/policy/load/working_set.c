/* Denning's rule: a job may be active only if its whole working set fits beside the others'. */
#include "mm/policy/load.h"

/* Working sets tell of the past, so their sum is believed only while pages are being evicted. */
static bool working_set_is_overloaded(const struct load *load)
{
	return load->demand > load->capacity && load->evicting;
}

/* Whether a job with so large a working set would fit beside those that are active. */
static bool working_set_has_room(const struct load *load, uint32_t working_set)
{
	return load->demand + working_set <= load->capacity;
}

LOAD_CRITERION(working_set, .name = "working-set", .is_overloaded = working_set_is_overloaded,
	       .has_room = working_set_has_room);
