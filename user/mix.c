/*
 * Runs several jobs side by side for a fixed time, and shows each second how many pages each has
 * visited. Every job fits in memory alone. If they do not fit together they take each other's
 * frames and all wait for the disk, unless load control makes them take turns.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/stopwatch.h"

enum {
	MAX_JOBS = 32,
	THOUGHT_STEPS = 1000, /* of computing, for each visit */
	BURST_MS = 10,        /* of CPU time between pauses */
	VISITS_A_LOOK = 64,   /* at the clock and the parent */
	DRIFT_VISITS = 1000,  /* visits before a drifting locality moves on by a page */
};

/* A job's habit says which page its next visit is to. */
typedef uint32_t habit(uint32_t pages, uint64_t visit);

static uint32_t anywhere(uint32_t pages, uint64_t visit)
{
	(void)visit;
	return draw_below(pages);
}

/* Favours low pages: the lower of two draws. */
static uint32_t skewed(uint32_t pages, uint64_t visit)
{
	uint32_t first = anywhere(pages, visit);
	uint32_t second = anywhere(pages, visit);
	return first < second ? first : second;
}

/* Stays within seven eighths of the pages, and that locality creeps round the arena. */
static uint32_t drifting(uint32_t pages, uint64_t visit)
{
	return (visit / DRIFT_VISITS + draw_below(pages - pages / 8)) % pages;
}

static habit *const habits[] = { anywhere, skewed, drifting };

static struct job {
	pid_t pid;
	uint32_t seen; /* its counter, a second ago */
	uint64_t visits;
} jobs[MAX_JOBS];

static pid_t parent;

/* One for each job, in a page that all share. They may wrap round. */
static volatile uint32_t *counters;

/* An interactive job computes for a while, and then waits for its user. */
static void wait_for_user(int milliseconds)
{
	static clock_t burst_began;
	if (clock() - burst_began < BURST_MS * (CLOCKS_PER_SEC / 1000))
		return;
	stopwatch_sleep(milliseconds / 1000.0);
	burst_began = clock();
}

static _Noreturn void work(int job, int mib, int pause_ms)
{
	habit *next_page = habits[job % (sizeof habits / sizeof *habits)];
	struct arena arena = arena_create(mib);
	srandom(job + 1);
	for (uint64_t visit = 0;; visit++, counters[job]++) {
		arena_visit(&arena, next_page(arena.pages, visit), draw_write());
		for (volatile int step = 0; step < THOUGHT_STEPS; step++)
			continue;
		if (visit % VISITS_A_LOOK != 0)
			continue;
		if (getppid() != parent)
			exit(EXIT_FAILURE); /* nobody is left to stop this job */
		if (pause_ms)
			wait_for_user(pause_ms);
	}
}

static void show_progress(int second, int count)
{
	printf("second %2d:", second);
	for (int job = 0; job < count; job++) {
		uint32_t visits = counters[job] - jobs[job].seen;
		jobs[job].seen += visits;
		jobs[job].visits += visits;
		printf(" %8u", visits);
	}
	printf("\n");
	fflush(stdout);
}

/* Ends the jobs. Returns false if one had ended by itself, which only a failure makes it do. */
static bool stop_jobs(int count)
{
	bool sound = true;
	for (int job = 0; job < count; job++)
		kill(jobs[job].pid, SIGTERM);
	for (int status = 0; wait(&status) > 0;)
		sound &= WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM;
	return sound;
}

static void show_totals(int count, double seconds)
{
	struct rusage usage;
	getrusage(RUSAGE_CHILDREN, &usage);
	unsigned long long total = 0;
	for (int job = 0; job < count; job++)
		total += jobs[job].visits;
	printf("total: %llu visits, all checked, with %.1f%% of the CPU in the jobs' own code\n",
	       total, 100 * stopwatch_seconds(usage.ru_utime) / seconds);
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 4, "mix [JOBS [MIB [SECONDS [PAUSE_MS]]]]");
	int count = argument_next(&argv, "JOBS", 4, MAX_JOBS);
	int mib = argument_next(&argv, "MIB", 8, ARENA_MAX_MIB);
	int seconds = argument_next(&argv, "SECONDS", 10, INT32_MAX);
	int pause_ms = argument_next(&argv, "PAUSE_MS", 0, INT32_MAX);
	parent = getpid();
	counters = arena_map(MAX_JOBS * sizeof *counters, MAP_SHARED);

	double start = stopwatch_now();
	for (int job = 0; job < count; job++) {
		jobs[job].pid = fork();
		if (jobs[job].pid == 0)
			work(job, mib, pause_ms);
		if (jobs[job].pid < 0) {
			warn("cannot start job %d", job + 1);
			stop_jobs(job);
			return EXIT_FAILURE;
		}
	}
	printf("pages visited by each of %d jobs of %d MiB\n", count, mib);
	for (int second = 0; second < seconds; second++) {
		stopwatch_sleep(start + second + 1 - stopwatch_now());
		show_progress(second + 1, count);
	}
	double elapsed = stopwatch_now() - start;
	if (!stop_jobs(count))
		errx(EXIT_FAILURE, "a job failed or was killed");
	show_totals(count, elapsed);
	return 0;
}
