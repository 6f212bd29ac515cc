/*
 * Under commit=strict a call may fail, but nobody is killed: whatever takes RAM or swap away checks
 * what has been promised, whichever comes first. For 16 MiB of RAM and 4 MiB of swap.
 */
#include "android.h"

#include <sys/swap.h>

#define SWAP_DISK "/dev/hdc"

enum {
	RESERVED_PAGES = 448 << 10,
	SPAN_PAGES = 1024 /* that one table maps */
};

static char *memory;
static size_t granted, stride = 1;

static void commit_all(void)
{
	memory = mmap(NULL, (size_t)RESERVED_PAGES * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS,
		      -1, 0);
	CHECK(memory != MAP_FAILED);
	while (mprotect(memory + granted * stride * PAGE, PAGE, READ_WRITE) == 0)
		granted++;
	CHECK(granted > 50);
}

static void use_all(void)
{
	for (size_t i = 0; i < granted; i++)
		fill(memory + i * stride * PAGE, 1, i + 1);
	for (size_t i = 0; i < granted; i++)
		CHECK_FILLED(memory + i * stride * PAGE, 1, i + 1);
}

static void in_either_order(void (*take)(void))
{
	JOIN(SPAWN(take(); commit_all(); use_all()));
	JOIN(SPAWN(commit_all(); munmap(memory + (granted -= 32) * PAGE, 32 * PAGE); take();
		   use_all()));
}

static void take_huge_pages(void)
{
	while (mmap(NULL, SPAN_PAGES * PAGE, PROT_READ, MAP_SHARED | MAP_ANONYMOUS | MAP_HUGETLB,
		    -1, 0) != MAP_FAILED)
		continue;
}

/* A file's pages are promised to nobody. */
static void take_locks(void)
{
	int fd = filled_file(1, 1);

	CHECK_EQ(ftruncate(fd, (off_t)ram_pages() * PAGE), 0);
	for (char *file = map_pages(ram_pages(), MAP_SHARED, fd); mlock(file, PAGE) == 0;)
		file += PAGE;
}

static void take_pipes(void)
{
	static const char page[PAGE];
	int ends[2];

	while (pipe2(ends, O_NONBLOCK) == 0)
		while (write(ends[1], page, PAGE) == PAGE)
			continue;
}

static void take_all_three(void)
{
	while (ion_allocate(64) >= 0)
		continue;
	take_locks();
	take_pipes();
}

CASE(huge_pages_leave_what_was_promised)
{
	in_either_order(take_huge_pages);
}

CASE(locks_leave_what_was_promised)
{
	in_either_order(take_locks);
}

CASE(buffers_locks_and_pipes_together_leave_what_was_promised)
{
	in_either_order(take_all_three);
}

CASE(a_promise_covers_the_page_tables)
{
	stride = SPAN_PAGES;
	CHECK_EQ(swapoff(SWAP_DISK), 0);
	JOIN(SPAWN(take_locks(); CHECK(ion_allocate(256) >= 0); commit_all(); use_all()));
	CHECK_EQ(swapon(SWAP_DISK, 0), 0);
}

/* A store cannot fail but by a signal, so the call that sets the size must. */
CASE(shared_memory_is_promised_when_it_gets_its_size)
{
	enum {
		PAGES = 64,
		TOO_MUCH = 1 << 30
	};
	int memfd = memfd_create("promised", 0), ashmem = open("/dev/ashmem", O_RDWR);

	CHECK_ERRNO(ftruncate(memfd, TOO_MUCH), ENOSPC);
	CHECK_ERRNO(pwrite(memfd, "x", 1, TOO_MUCH), ENOSPC);
	CHECK_ERRNO(ioctl(ashmem, ASHMEM_SET_SIZE, TOO_MUCH), ENOMEM);
	CHECK_EQ(ftruncate(memfd, PAGES * PAGE) | ioctl(ashmem, ASHMEM_SET_SIZE, PAGES * PAGE), 0);
	char *first = map_pages(PAGES, MAP_SHARED, memfd);
	char *second = map_pages(PAGES, MAP_SHARED, ashmem);
	commit_all();
	fill(first, PAGES, 1);
	fill(second, PAGES, 2);
	use_all();
}

static void map_one_page_everywhere(void)
{
	int fd = memfd_create("page", 0);

	CHECK_EQ(ftruncate(fd, PAGE), 0);
	for (uintptr_t at = 0x10000000; at < 0xb0000000; at += SPAN_PAGES * PAGE) {
		char *page = mmap((void *)at, PAGE, READ_WRITE, MAP_SHARED, fd, 0);

		if (page == MAP_FAILED)
			break;
		*page = 1;
		granted++;
	}
	CHECK(granted > 50);
}

CASE(and_those_of_shared_memory)
{
	CHECK_EQ(swapoff(SWAP_DISK), 0);
	JOIN(SPAWN(take_huge_pages(); map_one_page_everywhere()));
	CHECK_EQ(swapon(SWAP_DISK, 0), 0);
}

CASE(swap_that_was_promised_cannot_be_taken_away)
{
	JOIN(SPAWN(commit_all(); CHECK_ERRNO(swapoff(SWAP_DISK), ENOMEM); use_all()));
	CHECK_EQ(swapoff(SWAP_DISK), 0);
	JOIN(SPAWN(commit_all(); use_all()));
	CHECK_EQ(swapon(SWAP_DISK, 0), 0);
}
