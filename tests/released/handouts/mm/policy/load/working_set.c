/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/policy/load.h"

static bool working_set_is_overloaded(const struct load *load)
{
	return load->demand > load->capacity && load->evicting;
}

static bool working_set_has_room(const struct load *load, uint32_t working_set)
{
	return load->demand + working_set <= load->capacity;
}
