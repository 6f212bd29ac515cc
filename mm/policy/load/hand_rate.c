/* The clock's hand as a gauge: it races when jobs fault often, and when few pages are idle. */
#include "lib/clock.h"
#include "mm/policy/load.h"

static uint32_t high_rate = 2000;
static uint32_t low_rate = 500;
SETTING(high_rate, "hand_rate_high", "For load=hand-rate: suspend above this many steps a second.",
	.min = 1, .max = 1u << 24);
SETTING(low_rate, "hand_rate_low", "For load=hand-rate: admit below this many steps a second.",
	.min = 1, .max = 1u << 24);

static uint64_t steps_a_second(const struct activity *recent)
{
	return recent->scanned * NS_PER_SECOND / recent->ns;
}

static bool hand_rate_is_overloaded(const struct load *load)
{
	return load->recent && steps_a_second(load->recent) > high_rate;
}

static bool hand_rate_has_room(const struct load *load, uint32_t working_set)
{
	return load->recent && steps_a_second(load->recent) < low_rate;
}

LOAD_CRITERION(hand_rate, .name = "hand-rate", .is_overloaded = hand_rate_is_overloaded,
	       .has_room = hand_rate_has_room);
