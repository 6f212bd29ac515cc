/* Exponentially weighted averages of a count that is taken every five seconds. */
#include "kernel/load_average.h"

#include "lib/clock.h"
#include "mm/job.h"

#define SAMPLE_TICKS (5 * TICK_HZ)

uint32_t load_averages[LOAD_AVERAGES];

void load_average_tick(void)
{
	/* What is kept of the old average: LOAD_ONE * exp(-5 s / its period). */
	static const uint32_t kept[LOAD_AVERAGES] = { 1884, 2014, 2037 };
	static uint32_t ticks;
	uint64_t load = 0;

	if (++ticks % SAMPLE_TICKS)
		return;
	list_for_each (job, &jobs, struct job, link)
		load += job->blocked ? 0 : LOAD_ONE;
	for (int i = 0; i < LOAD_AVERAGES; i++)
		load_averages[i] =
			((uint64_t)load_averages[i] * kept[i] + load * (LOAD_ONE - kept[i])) /
			LOAD_ONE;
}
