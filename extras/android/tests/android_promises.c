/* ION and ashmem under commit=strict. For 16 MiB of RAM and 4 MiB of swap. */
#include "../../../tests/guest/promises.h"
#include "android.h"

static void take_all_three(void)
{
	while (ion_allocate(64) >= 0)
		continue;
	take_locks();
	take_pipes();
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
