/* Clocks and fault counts, for programs that report on themselves. */
#include "user/lib/stopwatch.h"

#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

#define MICROSECONDS 1e6
#define NANOSECONDS  1e9

static double step_began;
static struct rusage usage_before;

double stopwatch_now(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / NANOSECONDS;
}

double stopwatch_seconds(struct timeval time)
{
	return (double)time.tv_sec + (double)time.tv_usec / MICROSECONDS;
}

void stopwatch_sleep(double seconds)
{
	time_t whole = (time_t)seconds;
	struct timespec span = { whole, (long)((seconds - (double)whole) * NANOSECONDS) };
	if (seconds > 0)
		nanosleep(&span, NULL);
}

void stopwatch_start(void)
{
	getrusage(RUSAGE_SELF, &usage_before);
	step_began = stopwatch_now();
}

void stopwatch_lap(const char *step, int number)
{
	struct rusage usage;
	getrusage(RUSAGE_SELF, &usage);
	printf("%s %d: %.2f s, %ld faults with I/O, %ld without\n", step, number,
	       stopwatch_now() - step_began, usage.ru_majflt - usage_before.ru_majflt,
	       usage.ru_minflt - usage_before.ru_minflt);
	fflush(stdout);
	stopwatch_start();
}
