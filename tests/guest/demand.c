/* What load control takes jobs to want. Jobs that fit, or that have stopped using memory, stay. */
#include "workers.h"

#include <linux/futex.h>
#include <poll.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>

enum {
	FEW_PAGES = 64,  /* a program's own text and stack are less */
	NAPPING_MS = 600 /* several working-set windows */
};

static void nap_in_sleep(int ms)
{
	CHECK_EQ(usleep(ms * 1000), 0);
}

static void nap_in_poll(int ms)
{
	CHECK_EQ(poll(NULL, 0, ms), 0);
}

static void nap_in_futex(int ms)
{
	uint32_t word = 0;
	struct timespec patience = { .tv_nsec = ms * 1000000 };

	CHECK_ERRNO(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, &patience), ETIMEDOUT);
}

static int requests[2], ticks[2]; /* pipes */

/* Waits, with no time limit, for the ticker. */
static void nap_in_pipe(int ms)
{
	char byte;

	CHECK_EQ(write(requests[1], &ms, sizeof ms), sizeof ms);
	CHECK_EQ(read(ticks[0], &byte, 1), 1);
}

/* Starts a child that answers each request after the time asked for, and ends with its parent. */
static void start_ticker(void)
{
	CHECK(pipe(requests) == 0 && pipe(ticks) == 0);
	SPAWN({
		close(requests[1]);
		for (int ms; read(requests[0], &ms, sizeof ms) > 0; dprintf(ticks[1], "."))
			nap_in_sleep(ms);
	});
}

/* Fills memory once, and then touches one page of it after each nap. */
static void fill_and_nap(void (*nap)(int ms), int ms)
{
	const char *memory = filled_pages(job_pages(), 1);

	nap(ms); /* until here it is a job like any other */
	long suspensions = own_suspensions();
	for (int naps = 0; naps < NAPPING_MS / ms; naps++) {
		read_pages(memory + naps * PAGE, 1);
		nap(ms);
	}
	CHECK_EQ(own_suspensions(), suspensions);
	CHECK(pages_of(getpid(), "WorkingSet:") < FEW_PAGES);
}

static void start_nappers(pid_t nappers[JOBS])
{
	nappers[0] = SPAWN(fill_and_nap(nap_in_sleep, 10));
	nappers[1] = SPAWN(fill_and_nap(nap_in_poll, 40));
	nappers[2] = SPAWN(fill_and_nap(nap_in_futex, 150));
	nappers[3] = SPAWN(start_ticker(), fill_and_nap(nap_in_pipe, 20));
}

CASE(nappers_stop_wanting_what_they_filled)
{
	pid_t nappers[JOBS];

	start_nappers(nappers);
	for (int job = 0; job < JOBS; job++)
		JOIN(nappers[job]);
}

/* The hog does not fit even alone, so there is paging all the time. */
CASE(nappers_do_not_take_turns_with_a_hog)
{
	size_t pages = 2 * ram_pages();
	pid_t nappers[JOBS];
	pid_t hog = SPAWN({
		char *memory = filled_pages(pages, 1);
		for (;;)
			visit_at_random(memory, pages, 1);
	});

	for (long start = vmstat("swap_ins"); vmstat("swap_ins") - start < FEW_PAGES;)
		usleep(POLL_US);
	start_nappers(nappers);
	for (int job = 0; job < JOBS; job++)
		JOIN(nappers[job]);
	stop_pressure(hog);
}

/* Their working sets exceed memory, and pages go out. With the text locked, none comes back. */
CASE(jobs_that_only_fill_memory_are_not_suspended)
{
	volatile uint32_t *filled = (uint32_t *)map_pages(1, MAP_SHARED, -1);
	size_t pages = job_pages();
	pid_t jobs[JOBS];

	CHECK_EQ(mlockall(MCL_CURRENT), 0);
	usleep(NAPPING_MS * 1000); /* or the reading of the text might pass for paging */
	long suspensions = vmstat("suspensions");
	long reused = vmstat("frames_reused");
	for (int job = 0; job < JOBS; job++)
		jobs[job] = SPAWN({
			filled_pages(pages, 1);
			for (__sync_fetch_and_add(filled, 1); *filled < JOBS;)
				sched_yield();
		});
	for (int job = 0; job < JOBS; job++)
		JOIN(jobs[job]);
	CHECK(vmstat("frames_reused") > reused);
	CHECK_EQ(vmstat("suspensions"), suspensions);
}

/* Such a process spends a hundred instructions in the kernel for each one of its own. */
CASE(faults_do_not_age_a_working_set)
{
	enum {
		KEPT = 4 * FEW_PAGES,
		CHURNED = 16,
		CHURNING_MS = 300
	};
	volatile char *churned = map_pages(CHURNED, MAP_PRIVATE, -1);

	filled_pages(KEPT, 1);
	while (clock() < CHURNING_MS * (CLOCKS_PER_SEC / 1000)) {
		for (size_t page = 0; page < CHURNED; page++)
			churned[page * PAGE] = 1;
		CHECK_EQ(madvise((void *)churned, CHURNED * PAGE, MADV_DONTNEED), 0);
	}
	CHECK(pages_of(getpid(), "WorkingSet:") >= KEPT);
}

/* One lap of 64 MiB takes three ordinary windows. It is all one small file, mapped many times. */
CASE(a_very_large_working_set_is_seen_whole)
{
	enum {
		PARTS = 32,
		PART_PAGES = 512
	};
	int fd = filled_file(PART_PAGES, 1);
	char *parts[PARTS];

	for (int part = 0; part < PARTS; part++) {
		parts[part] = map_pages(PART_PAGES, MAP_SHARED, fd);
		read_pages(parts[part], PART_PAGES);
	}
	for (int part = 0; part < 3 * PARTS; part++) {
		read_pages(parts[part % PARTS], PART_PAGES);
		usleep(1); /* until the next tick */
	}
	CHECK(pages_of(getpid(), "WorkingSet:") >= PARTS * PART_PAGES);
}

CASE(workers_with_a_table_each_do_not_fit)
{
	CHECK(suspensions_of_workers(NULL, table_pages(), long_file()) > 0);
}

CASE(workers_with_a_little_table_each_fit)
{
	CHECK_EQ(suspensions_of_workers(NULL, table_pages() / JOBS, long_file()), 0);
}

CASE(pages_shared_by_fork_count_once)
{
	check_that_workers_fit(MAP_PRIVATE, -1);
}

CASE(shared_memory_counts_once)
{
	check_that_workers_fit(MAP_SHARED, -1);
}

CASE(a_shared_file_counts_once)
{
	check_that_workers_fit(MAP_SHARED, filled_file(table_pages(), 1));
}
