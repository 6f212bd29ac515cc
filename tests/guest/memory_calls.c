/* The memory calls do what Linux's do, and refuse what Linux's refuse. */
#include "pressure.h"

#include <sys/syscall.h>

enum {
	ANONYMOUS = MAP_PRIVATE | MAP_ANONYMOUS,
	MIB = 1 << 20
};

#define KERNEL ((char *)0xD0000000)

static bool is_mapped(void *page)
{
	unsigned char state;

	return mincore(page, PAGE, &state) == 0;
}

/* Free addresses, with more on both sides. */
static char *free_range(size_t pages)
{
	char *memory = map_pages(pages + 2, MAP_PRIVATE, -1);

	CHECK_EQ(munmap(memory, (pages + 2) * PAGE), 0);
	return memory + PAGE;
}

static char *map_at(char *address, size_t pages, uint32_t tag)
{
	CHECK(mmap(address, pages * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == address);
	fill(address, pages, tag);
	return address;
}

static void set_limit(int resource, rlim_t bytes)
{
	CHECK_EQ(setrlimit(resource, &(struct rlimit){ bytes, bytes }), 0);
}

static int read_only(int fd_pages)
{
	int fd = open("/tmp/read-only", O_RDWR | O_CREAT, 0600);

	CHECK_EQ(ftruncate(fd, fd_pages * PAGE), 0);
	fd = open("/tmp/read-only", O_RDONLY);
	CHECK_EQ(unlink("/tmp/read-only"), 0);
	return fd;
}

CASE(mmap_refuses_bad_arguments)
{
	char *memory = filled_pages(1, 1);
	int fixed = ANONYMOUS | MAP_FIXED, ends[2];

	CHECK_EQ(pipe(ends), 0);
	CHECK_ERRNO(mmap(memory, 0, PROT_READ, fixed, -1, 0), EINVAL);
	CHECK_ERRNO(mmap(memory, -1, PROT_READ, fixed, -1, 0), ENOMEM);
	CHECK_ERRNO(mmap(NULL, 0xC0000000, PROT_READ, ANONYMOUS, -1, 0), ENOMEM);
	CHECK_ERRNO(mmap(memory + 1, PAGE, PROT_READ, fixed, -1, 0), EINVAL);
	CHECK_ERRNO(mmap(KERNEL, PAGE, PROT_READ, fixed, -1, 0), ENOMEM);
	CHECK_ERRNO(mmap(memory, PAGE, PROT_READ, MAP_ANONYMOUS | MAP_FIXED, -1, 0), EINVAL);
	CHECK_ERRNO(mmap(memory, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, 99, 0), EBADF);
	CHECK_ERRNO(mmap(memory, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, ends[0], 0), ENODEV);
	CHECK_ERRNO(mmap(memory, PAGE, READ_WRITE, MAP_SHARED | MAP_FIXED, read_only(1), 0),
		    EACCES);
	CHECK_ERRNO(mmap(memory, PAGE, PROT_READ, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
	CHECK_ERRNO(syscall(SYS_mmap2, 0, 2 * PAGE, PROT_READ, MAP_PRIVATE, read_only(1), -1),
		    EOVERFLOW);
	CHECK_FILLED(memory, 1, 1);
}

CASE(a_hint_is_taken_only_if_it_is_free)
{
	char *hint = free_range(3) + PAGE;

	CHECK(mmap(hint, PAGE, PROT_READ, ANONYMOUS, -1, 0) == hint);
	char *other = mmap(hint, PAGE, PROT_READ, ANONYMOUS, -1, 0);
	CHECK(other != hint && other != MAP_FAILED);
	CHECK(mmap(KERNEL, PAGE, PROT_READ, ANONYMOUS, -1, 0) < (void *)KERNEL);
}

CASE(a_fixed_mapping_replaces_just_its_own_pages)
{
	char *memory = map_at(free_range(3), 3, 1);
	uint32_t last = *(uint32_t *)(memory + 2 * PAGE);

	CHECK(mmap(memory + PAGE, 1, PROT_READ, ANONYMOUS | MAP_FIXED, -1, 0) == memory + PAGE);
	CHECK_FILLED(memory, 1, 1);
	CHECK_FILLED(memory + PAGE, 1, 0);
	CHECK_EQ(*(uint32_t *)(memory + 2 * PAGE), last);
}

CASE(the_old_mmap_takes_its_offset_in_bytes)
{
	long arguments[] = { 0, PAGE, PROT_READ, MAP_PRIVATE, filled_file(2, 1), PAGE };

	CHECK_EQ(*(uint32_t *)syscall(SYS_mmap, arguments), pattern(1, PAGE_WORDS));
	arguments[5] = 1;
	CHECK_ERRNO(syscall(SYS_mmap, arguments), EINVAL);
	CHECK_ERRNO(syscall(SYS_mmap, KERNEL), EFAULT);
}

CASE(a_page_that_may_be_written_may_be_read)
{
	CHECK_FILLED(mmap(NULL, PAGE, PROT_WRITE, ANONYMOUS, -1, 0), 1, 0);
}

CASE(populate_leaves_no_fault_to_take)
{
	char *memory = mmap(NULL, 64 * PAGE, READ_WRITE, ANONYMOUS | MAP_POPULATE, -1, 0);

	CHECK_EQ(resident_pages(memory, 64), 64);
}

CASE(each_part_of_a_split_file_mapping_keeps_its_offset)
{
	char *memory = map_pages(5, MAP_PRIVATE, filled_file(5, 1));

	CHECK_EQ(munmap(memory, PAGE), 0);
	CHECK_EQ(munmap(memory + 2 * PAGE, PAGE), 0);
	CHECK_EQ(mprotect(memory + 4 * PAGE, PAGE, PROT_READ), 0);
	for (size_t page = 0; page < 5; page++) {
		CHECK_EQ(is_mapped(memory + page * PAGE), page != 0 && page != 2);
		if (page != 0 && page != 2)
			CHECK_EQ(*(uint32_t *)(memory + page * PAGE),
				 pattern(1, page * PAGE_WORDS));
	}
}

CASE(munmap_takes_holes_but_no_bad_range)
{
	char *memory = map_at(free_range(4) + PAGE, 1, 1);

	CHECK_ERRNO(munmap(memory + 1, PAGE), EINVAL);
	CHECK_ERRNO(munmap(memory, 0), EINVAL);
	CHECK_ERRNO(munmap(memory, -PAGE), EINVAL);
	CHECK_ERRNO(munmap(KERNEL, PAGE), EINVAL);
	CHECK_FILLED(memory, 1, 1);
	CHECK_EQ(munmap(memory - PAGE, 3 * PAGE), 0);
	CHECK(!is_mapped(memory));
}

CASE(mprotect_refuses_bad_arguments)
{
	char *memory = map_at(free_range(1), 1, 1);
	char *shared = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, read_only(1), 0);

	CHECK_ERRNO(mprotect(memory + 1, PAGE, PROT_NONE), EINVAL);
	CHECK_ERRNO(mprotect(memory, PAGE, 0x100), EINVAL);
	CHECK_ERRNO(mprotect(memory, -1, PROT_NONE), ENOMEM);
	CHECK_ERRNO(mprotect(KERNEL, PAGE, READ_WRITE), ENOMEM);
	CHECK_ERRNO(mprotect(shared, PAGE, READ_WRITE), EACCES);
	CHECK_EQ(mprotect(memory, 0, PROT_NONE), 0);
	fill(memory, 1, 2);
}

CASE(ten_thousand_regions_split_and_merge)
{
	enum {
		PAGES = 10000
	};
	char *memory = map_pages(PAGES, MAP_PRIVATE, -1);

	for (int page = 1; page < PAGES; page += 2)
		CHECK_EQ(mprotect(memory + page * PAGE, PAGE, PROT_READ), 0);
	memory[5000 * PAGE] = 1;
	CHECK_KILLED(SIGSEGV, memory[5001 * PAGE] = 1);
	for (int page = 1; page < PAGES; page += 2)
		CHECK_EQ(mprotect(memory + page * PAGE, PAGE, READ_WRITE), 0);

	/* mremap works on one region alone. */
	memory = mremap(memory, PAGES * PAGE, 2 * PAGES * PAGE, MREMAP_MAYMOVE);
	CHECK(memory != MAP_FAILED);
	CHECK_EQ(memory[5000 * PAGE], 1);
}

CASE(a_flood_of_regions_meets_a_limit_and_can_be_unmapped)
{
	enum {
		PAGES = 70000
	};
	char *memory = mmap(NULL, PAGES * PAGE, PROT_NONE, ANONYMOUS, -1, 0);
	int page = 1;

	while (page < PAGES && mprotect(memory + page * PAGE, PAGE, PROT_READ) == 0)
		page += 2;
	CHECK(page > 10000 && page < PAGES && errno == ENOMEM);
	CHECK_EQ(munmap(memory, PAGES * PAGE), 0);
	CHECK_FILLED(filled_pages(1, 1), 1, 1);
}

CASE(mremap_grows_in_place_if_it_can_and_else_moves)
{
	char *memory = map_at(free_range(4), 1, 1);

	map_at(memory + 2 * PAGE, 1, 2);
	CHECK_EQ(mprotect(memory + 2 * PAGE, PAGE, PROT_READ), 0);
	CHECK(mremap(memory, PAGE, 2 * PAGE, 0) == memory);
	CHECK_ERRNO(mremap(memory, 2 * PAGE, 3 * PAGE, 0), ENOMEM);

	char *moved = mremap(memory, 2 * PAGE, 3 * PAGE, MREMAP_MAYMOVE);
	CHECK(moved != MAP_FAILED && !is_mapped(memory));
	CHECK_FILLED(moved, 1, 1);
	CHECK_FILLED(moved + PAGE, 2, 0);
	CHECK_FILLED(memory + 2 * PAGE, 1, 2);
	CHECK(mremap(moved, 3 * PAGE, PAGE, 0) == moved && !is_mapped(moved + PAGE));
}

CASE(mremap_to_a_fixed_place_replaces_what_is_there)
{
	char *from = filled_pages(3, 1), *to = filled_pages(3, 2);

	CHECK(mremap(from, 3 * PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to) == to);
	CHECK_FILLED(to, 2, 1);
	CHECK_EQ(*(uint32_t *)(to + 2 * PAGE), pattern(2, 2 * PAGE_WORDS));
	CHECK(!is_mapped(from) && !is_mapped(from + 2 * PAGE));
}

CASE(mremap_of_no_bytes_maps_shared_pages_twice)
{
	char *first = map_pages(2, MAP_SHARED, -1);
	char *second = mremap(first, 0, 2 * PAGE, MREMAP_MAYMOVE);

	fill(first, 2, 1);
	CHECK(second != first && second != MAP_FAILED);
	CHECK_FILLED(second, 2, 1);
}

CASE(mremap_refuses_bad_arguments)
{
	char *memory = map_at(free_range(2), 2, 1);
	int fixed = MREMAP_MAYMOVE | MREMAP_FIXED;

	CHECK_ERRNO(mremap(memory + 1, PAGE, PAGE, 0), EINVAL);
	CHECK_ERRNO(mremap(memory, PAGE, 0, 0), EINVAL);
	CHECK_ERRNO(mremap(memory, PAGE, PAGE, 0x100), EINVAL);
	CHECK_ERRNO(mremap(memory, 0, PAGE, MREMAP_MAYMOVE), EINVAL);
	CHECK_ERRNO(mremap(memory, PAGE, PAGE, MREMAP_FIXED, memory + PAGE), EINVAL);
	CHECK_ERRNO(mremap(memory, 2 * PAGE, PAGE, fixed, memory + PAGE), EINVAL);
	CHECK_ERRNO(mremap(memory, PAGE, PAGE, fixed, KERNEL), EINVAL);
	CHECK_ERRNO(mremap(memory, 3 * PAGE, 4 * PAGE, MREMAP_MAYMOVE), EFAULT);
	CHECK_ERRNO(mremap(memory + 2 * PAGE, PAGE, 2 * PAGE, MREMAP_MAYMOVE), EFAULT);
	CHECK_ERRNO(mremap(memory, PAGE, -PAGE, MREMAP_MAYMOVE), ENOMEM);
	CHECK_FILLED(memory, 2, 1);
}

CASE(the_break_stops_at_a_mapping_and_at_the_kernel)
{
	char *start = sbrk(0);
	char *wall = (char *)((uintptr_t)start / PAGE * PAGE) + 16 * PAGE;

	map_at(wall, 1, 1);
	CHECK_ERRNO(brk(wall + 1), ENOMEM);
	CHECK_ERRNO(brk(KERNEL), ENOMEM);
	CHECK_EQ(syscall(SYS_brk, PAGE), (long)start);
	CHECK_EQ(brk(wall - PAGE - 1), 0);
	CHECK(sbrk(0) == wall - PAGE - 1);
	wall[-PAGE - 1] = 1;
	CHECK_FILLED(wall, 1, 1);
}

CASE(the_stack_keeps_its_distance_from_a_mapping)
{
	char *wall = (char *)((uintptr_t)__builtin_frame_address(0) / PAGE * PAGE) - 4 * MIB;

	map_at(wall, 1, 1);
	*(volatile char *)(wall + 2 * MIB) = 1;
	CHECK_KILLED(SIGSEGV, *(volatile char *)(wall + MIB / 2) = 1);
}

CASE(the_address_space_limit_counts_every_mapping)
{
	set_limit(RLIMIT_AS, 32 * MIB);
	CHECK_ERRNO(mmap(NULL, 32 * MIB, PROT_NONE, ANONYMOUS, -1, 0), ENOMEM);

	char *memory = mmap(NULL, 20 * MIB, PROT_NONE, ANONYMOUS, -1, 0);
	CHECK(mmap(memory, 20 * MIB, PROT_READ, ANONYMOUS | MAP_FIXED, -1, 0) == memory);
	CHECK_ERRNO(mremap(memory, 20 * MIB, 32 * MIB, MREMAP_MAYMOVE), ENOMEM);
	CHECK_ERRNO(sbrk(12 * MIB), ENOMEM);
}

CASE(the_data_limit_counts_private_writable_memory)
{
	set_limit(RLIMIT_DATA, 2 * MIB);

	char *memory = mmap(NULL, 2 * MIB, PROT_READ, ANONYMOUS, -1, 0);
	CHECK(memory != MAP_FAILED);
	CHECK_ERRNO(mprotect(memory, 2 * MIB, READ_WRITE), ENOMEM);
	CHECK_ERRNO(mmap(NULL, 2 * MIB, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
	CHECK_ERRNO(sbrk(2 * MIB), ENOMEM);
	map_pages(2 * MIB / PAGE, MAP_SHARED, -1);
}

CASE(mincore_msync_and_madvise_refuse_bad_arguments)
{
	char *memory = map_at(free_range(1), 1, 1);
	unsigned char states[2];

	CHECK_ERRNO(mincore(memory + 1, PAGE, states), EINVAL);
	CHECK_ERRNO(mincore(memory, 2 * PAGE, states), ENOMEM);
	CHECK_ERRNO(mincore(memory, PAGE, (unsigned char *)KERNEL), EFAULT);
	CHECK_ERRNO(msync(memory + 1, PAGE, MS_SYNC), EINVAL);
	CHECK_ERRNO(msync(memory, PAGE, MS_SYNC | MS_ASYNC), EINVAL);
	CHECK_ERRNO(msync(memory, 2 * PAGE, MS_SYNC), ENOMEM);
	CHECK_ERRNO(madvise(memory + 1, PAGE, MADV_DONTNEED), EINVAL);
	CHECK_ERRNO(madvise(memory, -1, MADV_DONTNEED), EINVAL);
	CHECK_ERRNO(madvise(memory, PAGE, 7), EINVAL);
	CHECK_ERRNO(madvise(KERNEL, PAGE, MADV_DONTNEED), ENOMEM);
	CHECK_ERRNO(madvise(map_pages(1, MAP_SHARED, -1), PAGE, MADV_FREE), EINVAL);
	CHECK_FILLED(memory, 1, 1);
}

CASE(dontneed_drops_private_changes_but_not_shared_ones)
{
	char *private = map_pages(2, MAP_PRIVATE, filled_file(2, 1));
	char *shared = map_pages(2, MAP_SHARED, -1);

	fill(private, 2, 2);
	fill(shared, 2, 3);
	CHECK_EQ(madvise(private, 2 * PAGE, MADV_DONTNEED), 0);
	CHECK_EQ(madvise(shared, 2 * PAGE, MADV_DONTNEED), 0);
	CHECK_FILLED(private, 2, 1);
	CHECK_FILLED(shared, 2, 3);
}

CASE(a_store_after_madv_free_is_kept)
{
	char *memory = filled_pages(2, 1);

	CHECK_EQ(madvise(memory, 2 * PAGE, MADV_FREE), 0);
	fill(memory, 2, 2);
	force_out(memory, 2);
	CHECK_FILLED(memory, 2, 2);
}

CASE(willneed_reads_pages_back)
{
	char *memory = filled_pages(16, 1);

	force_out(memory, 16);
	CHECK_EQ(madvise(memory, 16 * PAGE, MADV_WILLNEED), 0);
	for (int waits = 0; resident_pages(memory, 16) < 16; waits++)
		CHECK(waits < 1000 && usleep(10000) == 0);
	CHECK_FILLED(memory, 16, 1);
}

CASE(locked_pages_cannot_be_advised_away_until_unlocked)
{
	char *memory = map_at(free_range(4), 4, 0);

	CHECK_EQ(mlock(memory + PAGE - 1, 2), 0);
	CHECK_ERRNO(madvise(memory + PAGE, PAGE, MADV_DONTNEED), EINVAL);
	CHECK_ERRNO(madvise(memory, PAGE, MADV_PAGEOUT), EINVAL);
	CHECK_ERRNO(msync(memory, PAGE, MS_INVALIDATE), EBUSY);
	CHECK_ERRNO(mlock(memory + 4 * PAGE, PAGE), ENOMEM);
	CHECK_EQ(madvise(memory + 2 * PAGE, PAGE, MADV_DONTNEED), 0);
	JOIN(SPAWN(CHECK_EQ(madvise(memory, PAGE, MADV_DONTNEED), 0)));
	CHECK_EQ(munlock(memory, 4 * PAGE), 0);
	force_out(memory, 4);
}

CASE(mlockall_locks_what_is_mapped_later)
{
	CHECK_ERRNO(mlockall(0), EINVAL);
	CHECK_EQ(mlockall(MCL_CURRENT | MCL_FUTURE), 0);

	char *memory = mremap(map_pages(8, MAP_PRIVATE, -1), 8 * PAGE, 16 * PAGE, MREMAP_MAYMOVE);
	JOIN(SPAWN(squeeze()));
	CHECK_EQ(resident_pages(memory, 16), 16);
	CHECK_EQ(munlockall(), 0);
	force_out(memory, 16);
}
