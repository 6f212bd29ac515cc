/* However load control decides, an overload starves nobody and wedges nothing. */
#include "jobs.h"

enum {
	JOBS = 3
};

/* Starts jobs that never end, and that count their laps in shared memory. */
static volatile uint32_t *start_jobs(pid_t jobs[JOBS])
{
	volatile uint32_t *laps = (uint32_t *)map_pages(1, MAP_SHARED, -1);
	size_t pages = job_pages();

	for (int job = 0; job < JOBS; job++)
		jobs[job] = SPAWN({
			char *memory = filled_pages(pages, 1);
			for (;; laps[job]++)
				visit_at_random(memory, pages, 50);
		});
	return laps;
}

/* A job that is starved makes this wait for ever, and the test's time-out says so. */
CASE(every_job_keeps_progressing)
{
	pid_t jobs[JOBS];
	volatile uint32_t *laps = start_jobs(jobs);

	for (int round = 0; round < 3; round++)
		for (int job = 0; job < JOBS; job++)
			await_more(&laps[job], 1);
	for (int job = 0; job < JOBS; job++)
		stop_pressure(jobs[job]);
}

/* Passes pages from `in` to `out` through a large buffer, all of which it keeps in use. */
static void relay(int in, int out)
{
	size_t pages = job_pages();
	char *memory = filled_pages(pages, 1), message[PAGE];
	ssize_t size;

	while ((size = read(in, message, sizeof message)) > 0) {
		visit_at_random(memory, pages, 20);
		CHECK_EQ(write(out, message, size), size);
	}
}

CASE(a_pipeline_of_large_processes_finishes)
{
	enum {
		PAGES = 48
	}; /* more than the pipes hold */
	char *received = map_pages(PAGES, MAP_PRIVATE, -1);
	int in = filled_file(PAGES, 2);
	pid_t stages[JOBS];

	for (int stage = 0; stage < JOBS; stage++) {
		int ends[2];
		CHECK_EQ(pipe(ends), 0);
		stages[stage] = SPAWN(relay(in, ends[1]));
		close(ends[1]);
		in = ends[0];
	}
	for (ssize_t done = 0, size; done < PAGES * PAGE; done += size)
		CHECK((size = read(in, received + done, PAGES * PAGE - done)) > 0);
	CHECK_FILLED(received, PAGES, 2);
	for (int stage = 0; stage < JOBS; stage++)
		JOIN(stages[stage]);
}

/* The large job never fits, so there is never room for both. */
CASE(a_small_job_does_not_take_turns_with_a_large_one)
{
	pid_t jobs[2];

	if (strcmp(read_file("/proc/sys/vm/load"), "working-set\n") != 0)
		SKIP("only the working-set rule knows how large a job is");
	pid_t small = SPAWN(for (;;) continue);
	for (int job = 0; job < 2; job++)
		jobs[job] = SPAWN({
			char *memory = map_pages(2 * ram_pages(), MAP_PRIVATE, -1);
			for (;;)
				visit_at_random(memory, 2 * ram_pages(), 50);
		});
	sleep(1);
	while (!is_suspended(jobs[0]))
		usleep(POLL_US);
	stop_pressure(jobs[1]);
	for (int poll = 0; poll < 10; poll++) {
		usleep(4 * POLL_US);
		CHECK(!is_suspended(small));
	}
	stop_pressure(jobs[0]);
	stop_pressure(small);
}

/* The turn is made so long that only the signal can end the wait. */
CASE(a_suspended_job_can_be_killed)
{
	int job = 0;
	pid_t jobs[JOBS];

	if (strcmp(read_file("/proc/sys/vm/load"), "off\n") == 0)
		SKIP("nothing is suspended without load control");
	set("turn", "600000");
	start_jobs(jobs);
	while (!is_suspended(jobs[job % JOBS])) {
		usleep(POLL_US);
		job++;
	}
	for (int i = 0; i < JOBS; i++)
		stop_pressure(jobs[(job + i) % JOBS]);
}
