/* Huge pages under commit=strict. For 16 MiB of RAM and 4 MiB of swap. */
#include "../../../tests/guest/promises.h"

static void take_huge_pages(void)
{
	while (mmap(NULL, SPAN_PAGES * PAGE, PROT_READ, MAP_SHARED | MAP_ANONYMOUS | MAP_HUGETLB,
		    -1, 0) != MAP_FAILED)
		continue;
}

CASE(huge_pages_leave_what_was_promised)
{
	in_either_order(take_huge_pages);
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

CASE(a_promise_covers_the_tables_of_shared_memory)
{
	if (close(memfd_create("probe", 0)) != 0)
		SKIP("it needs extras/memfd");
	CHECK_EQ(swapoff(SWAP_DISK), 0);
	JOIN(SPAWN(take_huge_pages(); map_one_page_everywhere()));
	CHECK_EQ(swapon(SWAP_DISK, 0), 0);
}
