/* Who is suspended, what becomes of its pages, and when it comes back. Turns never end here. */
#include "jobs.h"

#include <sys/time.h>

/* Two jobs that do not fit together, each of which reads all of its pages in every lap. */
struct pair {
	pid_t pids[2];
	volatile uint32_t laps[2];
};

static _Noreturn void run_laps(struct pair *pair, int job, size_t pages)
{
	const char *memory = filled_pages(pages, 1);

	usleep(1); /* a first sleep after growing would spare it for a while; have that over */
	for (;; pair->laps[job]++)
		read_pages(memory, pages);
}

/* They thrash first, so that both working sets are whole. Only load control reads in advance. */
static struct pair *start_thrashing(void)
{
	struct pair *pair = (struct pair *)map_pages(1, MAP_SHARED, -1);
	size_t pages = ram_pages() * 7 / 10;

	set("load", "off");
	if (access("/proc/sys/vm/read_ahead", F_OK) == 0) { /* the core alone makes no guesses */
		set("read_ahead", "off");
		set("read_around", "off");
		set("free_behind", "off");
	}
	for (int job = 0; job < 2; job++) {
		pid_t pid = SPAWN(run_laps(pair, job, pages));
		pair->pids[job] = pid;
	}
	for (int job = 0; job < 2; job++)
		await_more(&pair->laps[job], 1);
	return pair;
}

/* Switches load control on. Returns which of the two it suspends. */
static int await_victim(const struct pair *pair, const char *victim_policy)
{
	set("victim", victim_policy);
	set("load", "working-set");
	for (int job = 0;; job = !job) {
		if (is_suspended(pair->pids[job]))
			return job;
		usleep(POLL_US);
	}
}

static void stop_both(const struct pair *pair)
{
	for (int job = 0; job < 2; job++)
		stop_pressure(pair->pids[job]);
}

CASE(the_victim_policy_chooses)
{
	for (int nicer = 0; nicer < 2; nicer++) {
		struct pair *pair = start_thrashing();

		CHECK_EQ(setpriority(PRIO_PROCESS, pair->pids[nicer], 1), 0);
		CHECK_EQ(await_victim(pair, "lowest-priority"), nicer);
		stop_both(pair);
	}
}

/* The scanner alone would take no more than the other job needs. */
CASE(a_suspended_job_is_written_out)
{
	struct pair *pair = start_thrashing();
	pid_t victim = pair->pids[await_victim(pair, "last-activated")];

	CHECK(pages_of(victim, "RssAnon:") < ram_pages() / 50);
	stop_both(pair);
}

/* More than half of the victim's pages have lost their frames to the other job. */
CASE(a_resumed_job_is_read_back_before_it_asks)
{
	struct pair *pair = start_thrashing();
	int victim = await_victim(pair, "last-activated");
	size_t read_in_advance = vmstat("pages_read_ahead");

	await_more(&pair->laps[!victim], 2);
	size_t faulted_in = vmstat("swap_ins");
	stop_pressure(pair->pids[!victim]);
	await_more(&pair->laps[victim], 2);
	CHECK(vmstat("pages_read_ahead") - read_in_advance > ram_pages() / 4);
	CHECK(vmstat("swap_ins") - faulted_in < ram_pages() / 20);
	stop_pressure(pair->pids[victim]);
}

CASE(the_job_that_stays_is_read_back_too)
{
	struct pair *pair = start_thrashing();
	size_t read_in_advance = vmstat("pages_read_ahead");
	int victim = await_victim(pair, "last-activated");

	await_more(&pair->laps[!victim], 2);
	CHECK(vmstat("pages_read_ahead") - read_in_advance > ram_pages() / 20);
	stop_both(pair);
}

static void await_state(pid_t job, bool suspended)
{
	while (is_suspended(job) != suspended)
		usleep(POLL_US);
}

/* The first in the queue is let in while the runner is stopped, and sent back when it goes on. */
CASE(a_job_that_is_sent_back_early_keeps_its_place)
{
	struct pair *pair = start_thrashing();
	pid_t runner = pair->pids[0], first = pair->pids[1];

	CHECK_EQ(setpriority(PRIO_PROCESS, first, 1), 0);
	CHECK_EQ(await_victim(pair, "lowest-priority"), 1);
	pid_t second = SPAWN(CHECK_EQ(nice(1), 1), run_laps(pair, 1, job_pages()));
	await_state(second, true);
	usleep(5 * POLL_US); /* idling right after a suspension would stop the next for a turn */
	CHECK_EQ(kill(runner, SIGSTOP), 0);
	await_state(first, false);
	CHECK_EQ(kill(runner, SIGCONT), 0);
	await_state(first, true);
	stop_pressure(runner);
	while (is_suspended(first) && is_suspended(second))
		usleep(POLL_US);
	CHECK(is_suspended(second));
	stop_pressure(first);
	stop_pressure(second);
}

enum {
	MEMBER_PAGES = 60 /* no more than a small command needs */
};

static _Noreturn void use_a_few_pages(volatile uint32_t *laps)
{
	for (const char *memory = filled_pages(MEMBER_PAGES, 1);; ++*laps) {
		read_pages(memory, MEMBER_PAGES);
		usleep(1);
	}
}

/* The command is as large as each of the crowd, and the victim policy likes it least. */
CASE(a_command_does_not_queue_behind_a_crowd_of_its_own_size)
{
	volatile uint32_t *laps = (uint32_t *)map_pages(1, MAP_SHARED, -1);
	pid_t command = SPAWN(use_a_few_pages(&laps[0]));
	long before = vmstat("suspensions");

	set("load", "working-set");
	set("victim", "lowest-priority");
	CHECK_EQ(setpriority(PRIO_PROCESS, command, 1), 0);
	await_more(&laps[0], SETTLING_LAPS);
	pid_t crowd = SPAWN({
		CHECK_EQ(setpgid(0, 0), 0);
		for (size_t members = 3 * ram_pages() / 2 / MEMBER_PAGES; members > 0; members--)
			SPAWN(use_a_few_pages(&laps[1]));
		pause();
	});
	while (vmstat("suspensions") - before < 3)
		usleep(POLL_US);
	CHECK_EQ(proc_number(status_path(command), "Suspensions:"), 0);
	CHECK_EQ(kill(-crowd, SIGKILL), 0);
	CHECK_EQ(status_of(crowd), 128 + SIGKILL);
	stop_pressure(command);
}

static void ignore(int signal)
{
	(void)signal;
}

/*
 * A blocked job makes its demand for 50 ms more, so only the idle CPU can be the reason. This case
 * comes last, because afterwards nobody is suspended for a turn.
 */
CASE(a_job_is_resumed_when_the_cpu_would_idle)
{
	struct pair *pair = start_thrashing();
	int victim = await_victim(pair, "last-activated");

	CHECK(signal(SIGALRM, ignore) != SIG_ERR);
	await_more(&pair->laps[!victim], 2);
	usleep(400000); /* until the runner is no longer spared for having grown */
	CHECK(is_suspended(pair->pids[victim]));
	CHECK_EQ(kill(pair->pids[!victim], SIGSTOP), 0);
	CHECK_EQ(waitpid(pair->pids[!victim], NULL, WUNTRACED), pair->pids[!victim]);
	ualarm(10000, 0);
	pause();
	CHECK(!is_suspended(pair->pids[victim]));
	stop_both(pair);
}
