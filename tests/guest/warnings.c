/* Before anyone is killed for memory, those who asked are warned, and get to do something. */
#include "exhaustion.h"

#include "jobs.h"
#include "vmstat.h"

static char *cache;
static size_t cache_pages;
static volatile bool warned;

static void drop_cache(int number)
{
	munmap(cache, cache_pages * PAGE);
	warned = true;
}

static void keep_cache(void (*on_warning)(int))
{
	cache_pages = capacity() * 55 / 100;
	cache = filled_pages(cache_pages, 2);
	signal(SIGUSR1, on_warning);
	tell_kernel("oom_warn", SIGUSR1);
}

CASE(heeding_the_warning_saves_everyone)
{
	keep_cache(drop_cache);
	JOIN(SPAWN(drop_cache(0); filled_pages(capacity() * 55 / 100, 1)));
	CHECK(warned);
}

CASE(process_is_warned_of_its_own_growth)
{
	keep_cache(drop_cache);
	filled_pages(capacity() * 55 / 100, 1);
	CHECK(warned);
}

CASE(ignoring_the_warning_does_not_help)
{
	CHECK_KILLED(SIGKILL, keep_cache(SIG_IGN); grow_for_ever());
}

static void drop_cache_and_exit(int number)
{
	drop_cache(number);
	_exit(0);
}

/* The handler needs pages that the keeper has never touched. */
static void dig_deep_and_exit(int number)
{
	volatile char notes[4 * PAGE];

	for (size_t i = 0; i < sizeof notes; i += PAGE)
		notes[i] = 1;
	drop_cache_and_exit(number);
}

static void spin(void)
{
	for (;;)
		continue;
}

static void sweep_cache(void)
{
	for (;;)
		fill(cache, cache_pages, 2);
}

/* Returns once it has its cache. */
static pid_t start_keeper(void (*on_warning)(int), void (*work)(void))
{
	pid_t keeper = SPAWN(keep_cache(on_warning); raise(SIGSTOP); work());

	CHECK_EQ(waitpid(keeper, NULL, WUNTRACED), keeper);
	CHECK_EQ(kill(keeper, SIGCONT), 0);
	return keeper;
}

static void nobody_dies_beside(void (*on_warning)(int), void (*work)(void))
{
	pid_t keeper = start_keeper(on_warning, work);

	JOIN(SPAWN(filled_pages(capacity() * 55 / 100, 1)));
	JOIN(keeper);
}

CASE(a_busy_process_gets_to_run_its_handler)
{
	nobody_dies_beside(drop_cache_and_exit, spin);
}

CASE(a_handler_gets_the_frames_that_it_needs)
{
	nobody_dies_beside(dig_deep_and_exit, spin);
}

CASE(the_nicest_process_gets_to_run_its_handler)
{
	pid_t keeper = start_keeper(drop_cache_and_exit, spin);
	pid_t rival = SPAWN(CHECK_EQ(setpriority(PRIO_PROCESS, 0, -20), 0); spin());

	CHECK_EQ(setpriority(PRIO_PROCESS, keeper, 19), 0);
	JOIN(SPAWN(filled_pages(capacity() * 55 / 100, 1)));
	JOIN(keeper);
	stop_pressure(rival);
}

CASE(a_suspended_process_gets_to_run_its_handler)
{
	if (meminfo("SwapTotal:") == 0)
		SKIP("nobody is suspended without swap");

	size_t pages = ram_pages() * 70 / 100;
	pid_t keeper = start_keeper(drop_cache_and_exit, sweep_cache);
	pid_t other = SPAWN(char *memory = filled_pages(pages, 1);
			    while (!is_suspended(keeper)) fill(memory, pages, 1);
			    filled_pages(capacity() * 55 / 100 - pages, 1));

	JOIN(other);
	JOIN(keeper);
}
