/* Each allocation for a timer may fail. */
#include "../../../tests/guest/failing.h"

#include <time.h>

static void act_timer(void)
{
	timer_t timer;

	(void)WORKS(timer_create(CLOCK_MONOTONIC, NULL, &timer) == 0);
	CHECK_FILLED(memory, PAGES, 7);
}

CASE(making_a_timer)
{
	sweep(prepare_memory, act_timer);
}
