/* Shares of the CPU, and the clock. The machine counts instructions as time, so these are exact. */
#include "counted.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>

#define MS 1000000LL

static long long now(clockid_t clock)
{
	struct timespec time;

	CHECK_EQ(clock_gettime(clock, &time), 0);
	return time.tv_sec * 1000 * MS + time.tv_nsec;
}

static void execute(unsigned instructions)
{
	unsigned turns = instructions / 2;

	__asm__ volatile("1: dec %0; jnz 1b" : "+r"(turns));
}

static pid_t start_counting(volatile unsigned *count, int niceness)
{
	return SPAWN(CHECK_EQ(nice(niceness), niceness); for (;; ++*count) execute(10000));
}

static void stop(pid_t child)
{
	kill(child, SIGKILL);
	status_of(child);
}

static unsigned *shared_counts(void)
{
	return mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

CASE(the_clock_counts_instructions)
{
	long long start = now(CLOCK_MONOTONIC);

	execute(20 * MS);
	CHECK(llabs(now(CLOCK_MONOTONIC) - start - 20 * MS) < MS / 10);
}

CASE(shares_follow_nice_and_nobody_starves)
{
	volatile unsigned *counts = shared_counts();
	pid_t children[] = { start_counting(counts, 0), start_counting(counts + 1, 10),
			     start_counting(counts + 2, 19) };

	usleep(620000);
	for (int i = 0; i < 3; i++)
		stop(children[i]);

	/* Their tickets are 20, 10 and 1. */
	CHECK(counts[0] > counts[1] * 1.6 && counts[0] < counts[1] * 2.5);
	CHECK(counts[2] > 0 && counts[2] < counts[1] / 4);
}

CASE(a_sleeper_does_not_queue_behind_the_busy)
{
	volatile unsigned *counts = shared_counts();
	pid_t children[4];

	for (int i = 0; i < 4; i++)
		children[i] = start_counting(counts + i, 0);
	usleep(200000); /* until they have caught up with the time that the forks took */
	for (int i = 0; i < 10; i++) {
		long long start = now(CLOCK_MONOTONIC);

		usleep(5000);
		long long taken = now(CLOCK_MONOTONIC) - start;
		CHECK(taken >= 5 * MS && taken < 16 * MS);
	}
	for (int i = 0; i < 4; i++)
		stop(children[i]);
}

static long long microseconds(struct timeval time)
{
	return time.tv_sec * 1000000LL + time.tv_usec;
}

CASE(user_and_system_time_are_told_apart)
{
	struct rusage usage;

	execute(30 * MS);
	getrusage(RUSAGE_SELF, &usage);
	CHECK(llabs(microseconds(usage.ru_utime) - 30000) < 1000);
	CHECK(microseconds(usage.ru_stime) < 1000);
	for (int i = 0; i < 20000; i++)
		getppid();
	getrusage(RUSAGE_SELF, &usage);
	CHECK(microseconds(usage.ru_stime) > 1000);
}
