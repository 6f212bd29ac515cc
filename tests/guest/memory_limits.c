/*
 * Limits on locking and committing, and calls that fail as a whole where Linux's would do a part.
 * For commit=strict, 8 MiB of RAM and 8 MiB of swap.
 */
#include "pressure.h"

enum {
	MIB = 1 << 20,
	ANONYMOUS = MAP_PRIVATE | MAP_ANONYMOUS,
	RESERVED = 256 * MIB
};

static char *reserve(void)
{
	char *memory = mmap(NULL, RESERVED, PROT_NONE, ANONYMOUS, -1, 0);

	CHECK(memory != MAP_FAILED);
	return memory;
}

/* Returns how many pages were granted. */
static size_t commit_all(char *memory)
{
	size_t pages = 0;

	while (mprotect(memory + pages * PAGE, PAGE, READ_WRITE) == 0)
		pages++;
	CHECK_EQ(errno, ENOMEM);
	return pages;
}

CASE(everything_that_was_committed_can_be_used)
{
	char *memory = reserve();
	size_t pages = commit_all(memory);

	CHECK(pages > ram_pages());
	fill(memory, pages, 1);
	CHECK_FILLED(memory, pages, 1);
}

CASE(every_way_to_commit_is_refused_at_the_limit)
{
	char *small = map_pages(1, MAP_PRIVATE, -1);
	int fd = filled_file(1, 1);

	commit_all(reserve());
	CHECK_ERRNO(mmap(NULL, PAGE, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
	CHECK_ERRNO(mmap(NULL, PAGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0), ENOMEM);
	CHECK_ERRNO(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, fd, 0), ENOMEM);
	CHECK_ERRNO(mremap(small, PAGE, 2 * PAGE, MREMAP_MAYMOVE), ENOMEM);
	CHECK_ERRNO(sbrk(PAGE), ENOMEM);
	CHECK_ERRNO(fork(), ENOMEM);
	map_pages(1, MAP_SHARED, fd);
}

CASE(taking_rights_away_gives_nothing_back_but_reserving_again_does)
{
	char *memory = reserve();
	size_t pages = commit_all(memory);

	CHECK_EQ(mprotect(memory, pages * PAGE, PROT_NONE), 0);
	CHECK_EQ(commit_all(reserve()), 0);
	CHECK_EQ(commit_all(memory), pages);
	CHECK(mmap(memory, 10 * PAGE, PROT_NONE, ANONYMOUS | MAP_FIXED, -1, 0) == memory);
	CHECK_EQ(commit_all(memory + RESERVED / 2), 10);
}

CASE(shared_memory_is_charged_once_and_until_it_is_gone)
{
	char *shared = map_pages(8 * MIB / PAGE, MAP_SHARED, -1);

	JOIN(SPAWN(CHECK_ERRNO(mmap(NULL, 8 * MIB, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM)));
	CHECK_EQ(munmap(shared, 8 * MIB), 0);
	map_pages(8 * MIB / PAGE, MAP_PRIVATE, -1);
}

CASE(a_process_locks_no_more_than_its_limit)
{
	char *memory = map_pages(9, MAP_PRIVATE, -1);

	CHECK_EQ(setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){ 8 * PAGE, 8 * PAGE }), 0);
	CHECK_ERRNO(mlock(memory, 9 * PAGE), ENOMEM);
	CHECK_EQ(resident_pages(memory, 9), 0);
	CHECK(mlock(memory, 8 * PAGE) == 0 && mlock(memory, 8 * PAGE) == 0);
	CHECK_ERRNO(mmap(NULL, PAGE, READ_WRITE, ANONYMOUS | MAP_LOCKED, -1, 0), EAGAIN);
	CHECK_ERRNO(mlockall(MCL_CURRENT), ENOMEM);
	CHECK(munmap(memory, PAGE) == 0 && mlock(memory + 8 * PAGE, PAGE) == 0);
	CHECK_EQ(setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){ 0, 0 }), 0);
	CHECK_ERRNO(mlock(memory + PAGE, PAGE), EPERM);
}

CASE(all_processes_together_lock_no_more_than_half_of_memory)
{
	size_t pages = ram_pages() / 3;
	char *memory = map_pages(pages, MAP_PRIVATE, -1);

	JOIN(SPAWN(CHECK_EQ(mlock(memory, pages * PAGE), 0)));
	CHECK_EQ(mlock(memory, pages * PAGE), 0);
	JOIN(SPAWN(CHECK_ERRNO(mlock(memory, pages * PAGE), ENOMEM)));
}

CASE(a_range_with_a_hole_is_left_as_it_was)
{
	char *memory = filled_pages(3, 1);

	CHECK_EQ(munmap(memory + PAGE, PAGE), 0);
	CHECK_ERRNO(mprotect(memory, 3 * PAGE, PROT_NONE), ENOMEM);
	CHECK_ERRNO(madvise(memory, 3 * PAGE, MADV_DONTNEED), ENOMEM);
	CHECK_ERRNO(mlock(memory, 3 * PAGE), ENOMEM);
	CHECK_FILLED(memory, 1, 1);
	CHECK_EQ(madvise(memory, PAGE, MADV_DONTNEED), 0);
}
