/*
 * The cost of a call follows the work that it has to do, wherever the pages lie and however full
 * memory is. Run under --icount, where the clock counts instructions, with 64 MiB and check=off.
 */
#include "cliffs.h"

static int empty_file(void)
{
	char path[] = "/tmp/caseXXXXXX";
	int fd = mkstemp64(path);

	CHECK(fd >= 0);
	CHECK_EQ(unlink(path), 0);
	return fd;
}

CASE(pages_far_apart_are_found_as_fast_as_near_ones)
{
	long long near = COST(scatter(empty_file(), PAGES, 3));

	CHECK_BELOW(COST(scatter(empty_file(), PAGES, FAR)), 2 * near);
}

CASE(syncing_scattered_pages_takes_linear_time)
{
	int fd = scatter(empty_file(), PAGES, FAR);

	CHECK_BELOW(COST(CHECK_EQ(fsync(fd), 0)), PAGES * PER_PAGE);
	CHECK_BELOW(COST(sync()), PAGES * PER_PAGE);
}

CASE(dropping_scattered_pages_takes_linear_time)
{
	int file = scatter(empty_file(), PAGES, FAR);

	CHECK_BELOW(COST(CHECK_EQ(close(file), 0)), PAGES * PER_PAGE);
}

CASE(truncating_does_not_visit_the_pages_that_stay)
{
	int fd = scatter(empty_file(), PAGES, FAR);

	for (off64_t page = PAGES - 1; page > PAGES - 100; page--)
		CHECK_BELOW(COST(CHECK_EQ(ftruncate64(fd, page * FAR * PAGE), 0)), PER_CALL);
}

CASE(msync_visits_only_its_own_range)
{
	int fd = scatter(empty_file(), 1, 1);
	char *memory = map_pages(1, MAP_SHARED, fd);

	CHECK_EQ(fsync(fd), 0);
	long long alone = COST(CHECK_EQ(msync(memory, PAGE, MS_SYNC), 0));
	CHECK_EQ(fsync(scatter(fd, PAGES, 2)), 0);
	CHECK_BELOW(COST(CHECK_EQ(msync(memory, PAGE, MS_SYNC), 0)), alone + PER_CALL);
}

/* Sends a page of each of so many shared memories to swap. Returns the cost of getting it back. */
static long long swapoff_cost(size_t memories)
{
	for (size_t i = 0; i < memories; i++) {
		char *memory = map_pages(1, MAP_SHARED, -1);

		*memory = 1;
		CHECK_EQ(madvise(memory, PAGE, MADV_PAGEOUT), 0);
	}
	long long cost = COST(CHECK_EQ(swapoff("/dev/hdc"), 0));
	CHECK_EQ(swapon("/dev/hdc", 0), 0);
	return cost;
}

CASE(swapoff_takes_linear_time_in_shared_memories)
{
	long long few = swapoff_cost(30);

	CHECK_BELOW(swapoff_cost(300), 15 * few);
}

CASE(a_long_walk_lets_a_sleeper_wake_on_time)
{
	size_t pages = 500000;
	char *memory = map_pages(pages, MAP_PRIVATE | MAP_NORESERVE, -1);
	unsigned char *vector = (unsigned char *)filled_pages(pages / PAGE + 1, 1);
	pid_t walker = SPAWN(for (;;) {
		CHECK_EQ(mincore(memory, pages * PAGE, vector), 0);
		CHECK_EQ(madvise(memory, pages * PAGE, MADV_WILLNEED), 0);
	});
	long long longest = 0;

	for (int nap = 0; nap < 20; nap++) {
		long long began = now(CLOCK_MONOTONIC);

		usleep(10000);
		long long slept = now(CLOCK_MONOTONIC) - began;
		longest = slept > longest ? slept : longest;
	}
	stop_pressure(walker);
	CHECK_BELOW(longest, 30 * MS); /* the clock's tick may add 10 */
}

static void fill_pipes(int count)
{
	for (int ends[2]; count > 0; count--) {
		CHECK_EQ(pipe(ends), 0);
		CHECK_EQ(write(ends[1], "x", 1), 1);
	}
}

/* The children wait until the gate is closed. */
static void fork_waiters(int count, const int gate[2])
{
	for (char byte; count > 0; count--)
		SPAWN(close(gate[1]); CHECK_EQ(read(gate[0], &byte, 1), 0));
}

/* Each child keeps a dozen frames of the kernel's, so these fill an eighth of memory twice over. */
CASE(the_kernels_frames_cost_no_more_once_its_zone_is_full)
{
	int gate[2];

	CHECK_EQ(pipe(gate), 0);
	long long first_pipes = COST(fill_pipes(50)), first_forks = 0, last_forks = 0;
	for (int batch = 0; batch < 8; batch++) {
		last_forks = COST(fork_waiters(50, gate));
		first_forks = first_forks ? first_forks : last_forks;
	}
	long long last_pipes = COST(fill_pipes(50));

	close(gate[1]);
	while (wait(NULL) > 0)
		continue;
	CHECK_BELOW(last_forks, 2 * first_forks);
	CHECK_BELOW(last_pipes, 2 * first_pipes);
}

/* In a child, since exit unmaps them. Returns the instructions that it took. */
static long long life_with_many_regions(bool locking)
{
	struct rusage usage;
	pid_t child = SPAWN(for (uintptr_t i = 0; i < PAGES; i++)
				    CHECK(mmap((char *)0x10000000 + i * 128 * PAGE, PAGE, PROT_READ,
					       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED);
			    CHECK(!locking || mlock(&usage, 1) == 0));
	int status;

	CHECK(wait4(child, &status, 0, &usage) == child && status == 0);
	return (usage.ru_stime.tv_sec * 1000000LL + usage.ru_stime.tv_usec) * 1000;
}

CASE(a_locked_page_makes_other_regions_no_dearer)
{
	CHECK_BELOW(life_with_many_regions(true), 2 * life_with_many_regions(false));
}
