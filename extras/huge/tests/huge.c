/* 4 MiB pages, and the compaction that finds them. For 16 MiB, where there is room for two. */
#include "../../../tests/guest/pressure.h"

#include <sys/swap.h>
#include <sys/syscall.h>

enum {
	HUGE = 4 << 20,
	HUGE_PAGES = HUGE / PAGE,
	FLAGS = MAP_ANONYMOUS | MAP_HUGETLB
};

static char *map_huge(size_t count, int sharing)
{
	return map_pages(count * HUGE_PAGES, sharing | MAP_HUGETLB, -1);
}

static uint32_t frame_of(const char *address)
{
	int fd = open("/proc/self/pagemap", O_RDONLY);
	uint64_t record = 0;

	CHECK_EQ(pread(fd, &record, sizeof record, (uintptr_t)address / PAGE * sizeof record), 8);
	CHECK(record >> 63 && close(fd) == 0);
	return (uint32_t)record;
}

CASE(a_huge_page_is_zero_aligned_contiguous_and_never_faults)
{
	squeeze();

	char *huge = mmap(NULL, 1, READ_WRITE, MAP_PRIVATE | FLAGS, -1, 0);
	CHECK(huge != MAP_FAILED && (uintptr_t)huge % HUGE == 0);
	CHECK_FILLED(huge, HUGE_PAGES, 0);
	CHECK_EQ(frame_of(huge) % HUGE_PAGES, 0);
	CHECK_EQ(frame_of(huge + HUGE - 1), frame_of(huge) + HUGE_PAGES - 1);
	squeeze();
	CHECK_EQ(resident_pages(huge, HUGE_PAGES), HUGE_PAGES);

	long before = faults(false) + faults(true);
	fill(huge, HUGE_PAGES, 1);
	CHECK(faults(false) + faults(true) - before < 10);
}

CASE(compaction_keeps_every_kind_of_page)
{
	size_t pages = ram_pages() / 5;
	char *private = filled_pages(pages, 1), *locked = filled_pages(pages / 2, 2);
	char *shared = map_pages(pages, MAP_SHARED, -1);
	char *file = map_pages(pages / 2, MAP_SHARED, filled_file(pages / 2, 3));
	char *hidden = filled_pages(pages, 4);
	uint32_t frame = frame_of(locked + pages / 4 * PAGE);

	CHECK_EQ(mlock(locked, pages / 2 * PAGE), 0);
	fill(shared, pages, 5);
	CHECK_EQ(mprotect(hidden, pages * PAGE, PROT_NONE), 0);
	JOIN(SPAWN(fill(map_huge(2, MAP_PRIVATE), 2 * HUGE_PAGES, 9);
		   CHECK_FILLED(private, pages, 1); CHECK_FILLED(file, pages / 2, 3);
		   CHECK_FILLED(shared, pages, 5); fill(shared, pages, 6);
		   fill(private, pages, 7)));
	CHECK(frame < HUGE_PAGES || frame >= 3 * HUGE_PAGES ||
	      frame_of(locked + pages / 4 * PAGE) != frame);
	CHECK_EQ(resident_pages(locked, pages / 2), pages / 2);
	CHECK_EQ(mprotect(hidden, pages * PAGE, PROT_READ), 0);
	CHECK_FILLED(private, pages, 1);
	CHECK_FILLED(locked, pages / 2, 2);
	CHECK_FILLED(hidden, pages, 4);
	CHECK_FILLED(shared, pages, 6);
}

CASE(huge_pages_are_found_while_others_page)
{
	pid_t hog = start_pressure();

	for (uint32_t round = 1; round <= 4; round++) {
		char *small = filled_pages(ram_pages() / 2, round),
		     *huge = map_huge(1, MAP_PRIVATE);

		fill(huge, HUGE_PAGES, round);
		CHECK_FILLED(small, ram_pages() / 2, round);
		CHECK_FILLED(huge, HUGE_PAGES, round);
		CHECK(munmap(huge, HUGE) == 0 && munmap(small, ram_pages() / 2 * PAGE) == 0);
	}
	stop_pressure(hog);
}

CASE(too_many_are_refused_and_replace_nothing)
{
	char *room = map_pages(5 * HUGE_PAGES, MAP_PRIVATE, -1);
	char *aligned = room + -(uintptr_t)room % HUGE;

	fill(aligned, 1, 1);
	CHECK_ERRNO(mmap(aligned, 3 * HUGE, READ_WRITE, MAP_PRIVATE | MAP_FIXED | FLAGS, -1, 0),
		    ENOMEM);
	CHECK_ERRNO(mmap(NULL, 400 * HUGE, READ_WRITE, MAP_PRIVATE | FLAGS, -1, 0), ENOMEM);
	CHECK_FILLED(aligned, 1, 1);
	CHECK(mmap(aligned, 2 * HUGE, READ_WRITE, MAP_PRIVATE | MAP_FIXED | FLAGS, -1, 0) ==
	      aligned);
	CHECK_FILLED(aligned, 1, 0);
	fill(aligned, 1, 2);
	CHECK(mmap(aligned, HUGE, READ_WRITE, MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS, -1, 0) ==
	      aligned);
	CHECK_FILLED(aligned, 1, 0);
}

CASE(fork_copies_a_private_huge_page)
{
	char *huge = map_huge(1, MAP_PRIVATE);

	fill(huge, HUGE_PAGES, 1);
	JOIN(SPAWN(CHECK_FILLED(huge, HUGE_PAGES, 1); fill(huge, HUGE_PAGES, 2)));
	CHECK_FILLED(huge, HUGE_PAGES, 1);
}

CASE(fork_fails_if_there_is_no_room_for_the_copies)
{
	char *huge = map_huge(2, MAP_PRIVATE);

	CHECK_ERRNO(fork(), ENOMEM);
	CHECK_EQ(munmap(huge, HUGE), 0);
	JOIN(SPAWN(huge[HUGE] = 1));
}

CASE(a_shared_huge_page_outlives_any_one_of_its_processes)
{
	char *huge = map_huge(2, MAP_SHARED);

	JOIN(SPAWN(fill(huge, 2 * HUGE_PAGES, 1); CHECK_EQ(munmap(huge, HUGE), 0)));
	CHECK_EQ(msync(huge, HUGE, MS_SYNC), 0);
	CHECK_FILLED(huge, 2 * HUGE_PAGES, 1);
}

CASE(mprotect_and_munmap_take_effect_at_once)
{
	volatile char *huge = map_huge(2, MAP_SHARED);
	char *first = (char *)huge;

	CHECK_KILLED(SIGSEGV, huge[9] = 1; mprotect(first, HUGE, PROT_READ); huge[9] = 2);
	CHECK_KILLED(SIGSEGV, huge[HUGE - 1] = 1; munmap(first, HUGE); huge[HUGE - 1] = 2);
	CHECK_EQ(mprotect(first, HUGE, PROT_NONE), 0);
	CHECK_KILLED(SIGSEGV, (void)huge[9]);
	CHECK_ERRNO(syscall(SYS_getcwd, first, PAGE), EFAULT);
	huge[HUGE] = 1;
	CHECK_EQ(mprotect(first, HUGE, READ_WRITE), 0);
	CHECK(huge[9] == 1 && huge[HUGE - 1] == 1);
	CHECK(getcwd(first, PAGE) == first);
}

CASE(no_call_cuts_a_huge_page)
{
	char *huge = map_huge(1, MAP_PRIVATE), *small = filled_pages(1, 2);
	int fixed = MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS;

	fill(huge, HUGE_PAGES, 1);
	CHECK_ERRNO(munmap(huge, PAGE), EINVAL);
	CHECK_ERRNO(munmap(huge + PAGE, HUGE - PAGE), EINVAL);
	CHECK_ERRNO(mprotect(huge, PAGE, PROT_NONE), EINVAL);
	CHECK_ERRNO(mmap(huge + PAGE, PAGE, READ_WRITE, fixed, -1, 0), EINVAL);
	CHECK_ERRNO(mmap(huge + PAGE, HUGE, READ_WRITE, fixed | FLAGS, -1, 0), EINVAL);
	CHECK_ERRNO(mmap(NULL, HUGE, READ_WRITE, MAP_PRIVATE | FLAGS | 21 << MAP_HUGE_SHIFT, -1, 0),
		    EINVAL);
	CHECK_ERRNO(mremap(huge, HUGE, PAGE, 0), EINVAL);
	CHECK_ERRNO(mremap(huge, HUGE, 2 * HUGE, MREMAP_MAYMOVE), EINVAL);
	CHECK_ERRNO(mremap(small, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, huge), EINVAL);
	CHECK_ERRNO(madvise(huge, PAGE, MADV_DONTNEED), EINVAL);
	CHECK(mlock(huge, PAGE) == 0 && madvise(huge, HUGE, MADV_WILLNEED) == 0);
	CHECK_FILLED(huge, HUGE_PAGES, 1);
	CHECK_FILLED(small, 1, 2);
}

/* Its directory entry is not present, and neither is that of a table in swap. */
CASE(a_huge_page_without_rights_is_not_taken_for_a_paged_out_table)
{
	char *huge = map_huge(1, MAP_PRIVATE);

	fill(huge, HUGE_PAGES, 1);
	CHECK_EQ(mprotect(huge, HUGE, PROT_NONE), 0);
	for (int round = 0; round < 3; round++)
		squeeze(); /* the scanner runs the audit */
	CHECK(swapoff("/dev/hdc") == 0 && swapon("/dev/hdc", 0) == 0);
	CHECK_EQ(mprotect(huge, HUGE, PROT_READ), 0);
	CHECK_FILLED(huge, HUGE_PAGES, 1);
}
