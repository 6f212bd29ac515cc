/* A huge page replaces a page table that swap cannot give back. */
#include "../../../tests/guest/lost_tables.h"

static void cover_with_huge_pages(void)
{
	int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | MAP_HUGETLB;
	char *memory = only_a_region_in_swap();
	size_t pages = ram_pages();
	char *ballast = map_pages(pages, MAP_PRIVATE, -1);

	CHECK_EQ(madvise(memory, (size_t)TABLES * SPAN, MADV_PAGEOUT), 0);
	CHECK_EQ(madvise(ballast, pages * PAGE, MADV_RANDOM),
		 0); /* so that the scanner must work */
	fill(ballast, pages, 1);
	CHECK_EQ(munmap(ballast, pages * PAGE), 0);
	for (size_t table = 1; table < TABLES; table++) {
		char *at = page_in_table(memory, table) - (uintptr_t)memory % SPAN;

		CHECK(mmap(at, SPAN, READ_WRITE, flags, -1, 0) == at && munmap(at, SPAN) == 0);
	}
}

static void lose_under_huge_pages(void)
{
	CHECK_KILLED(SIGKILL, cover_with_huge_pages());
}

CASE(under_huge_pages)
{
	check_that_swap_comes_free(lose_under_huge_pages);
}
