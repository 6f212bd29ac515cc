/* One more kind for tests/guest/flood.c, which is compiled with -include of this file. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <time.h>

static bool take_timer(int count)
{
	const struct itimerspec often = { { 0, 1 }, { 0, 1 } };
	timer_t timer;

	return timer_create(CLOCK_MONOTONIC, &(struct sigevent){ .sigev_notify = SIGEV_NONE },
			    &timer) == 0 &&
	       timer_settime(timer, 0, &often, NULL) == 0;
}

#define EXTRA_KIND "timers", take_timer
