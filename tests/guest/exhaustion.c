/* When memory and swap run out: who is warned, who is killed, and who keeps their data. */
#include "pressure.h"

#include <sys/prctl.h>

static void tell_kernel(const char *name, int value)
{
	char path[64];

	sprintf(path, "/proc/self/%s", name);
	int fd = open(path, O_WRONLY);
	CHECK(dprintf(fd, "%d\n", value) > 0);
	close(fd);
}

/* RAM and swap together. */
static size_t capacity(void)
{
	struct sysinfo info;

	CHECK_EQ(sysinfo(&info), 0);
	return (uint64_t)(info.totalram + info.totalswap) * info.mem_unit / PAGE;
}

static void grow_for_ever(void)
{
	prctl(PR_SET_NAME, "hog");
	for (;;)
		filled_pages(16, 1);
}

/* A stopped child with so many hundredths of the capacity, which it checks when it is continued. */
static pid_t start_holder(int percent, int score_adjustment)
{
	size_t pages = capacity() * percent / 100;
	pid_t holder = SPAWN(tell_kernel("oom_score_adj", score_adjustment);
			     char *memory = filled_pages(pages, percent); raise(SIGSTOP);
			     CHECK_FILLED(memory, pages, percent));

	CHECK_EQ(waitpid(holder, NULL, WUNTRACED), holder);
	return holder;
}

static int finish_holder(pid_t holder)
{
	CHECK_EQ(kill(holder, SIGCONT), 0);
	return status_of(holder);
}

CASE(largest_is_killed_and_bystanders_keep_their_data)
{
	pid_t first = start_holder(10, 0), second = start_holder(15, 0);

	CHECK_KILLED(SIGKILL, grow_for_ever());
	CHECK_EQ(finish_holder(first), 0);
	CHECK_EQ(finish_holder(second), 0);
}

CASE(victim_need_not_be_the_one_that_asks)
{
	pid_t large = start_holder(60, 0);

	JOIN(SPAWN(filled_pages(capacity() * 45 / 100, 1)));
	CHECK_EQ(finish_holder(large), 128 + SIGKILL);
}

CASE(least_important_goes_first)
{
	pid_t expendable = start_holder(25, 1000), large = start_holder(45, 0);

	JOIN(SPAWN(filled_pages(capacity() * 30 / 100, 1)));
	CHECK_EQ(finish_holder(expendable), 128 + SIGKILL);
	CHECK_EQ(finish_holder(large), 0);
}

CASE(protected_process_is_spared)
{
	pid_t large = start_holder(55, -1000);

	CHECK_KILLED(SIGKILL, grow_for_ever());
	CHECK_EQ(finish_holder(large), 0);
}

CASE(several_hogs_die_one_by_one)
{
	pid_t hogs[4];

	for (int i = 0; i < 4; i++)
		hogs[i] = SPAWN(grow_for_ever());
	for (int i = 0; i < 4; i++)
		CHECK_EQ(status_of(hogs[i]), 128 + SIGKILL);
}

CASE(file_pages_are_taken_back_first)
{
	size_t pages = ram_pages() / 2;
	int fd = filled_file(pages, 4);
	char *cached = map_pages(pages, MAP_SHARED, fd);

	fill(cached, pages, 5);
	JOIN(SPAWN(filled_pages(capacity() * 75 / 100, 1)));
	CHECK_FILLED(cached, pages, 5);
}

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

CASE(shared_memory_counts_against_its_user)
{
	pid_t bystander = start_holder(15, 0);

	CHECK_KILLED(SIGKILL, for (;;) fill(map_pages(64, MAP_SHARED, -1), 64, 1));
	CHECK_EQ(finish_holder(bystander), 0);
}

CASE(page_tables_count_against_their_user)
{
	pid_t bystander = start_holder(15, 0);

	CHECK_KILLED(SIGKILL,
		     for (int i = 0; i < 400; i++) fill(map_pages(1024, MAP_PRIVATE, -1), 1, 1);
		     grow_for_ever());
	CHECK_EQ(finish_holder(bystander), 0);
}
