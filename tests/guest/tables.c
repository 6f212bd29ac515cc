/* Pageable page tables. Run in little RAM, where TABLES of them do not fit. */
#include "pressure.h"

#include "vmstat.h"

enum {
	SPAN_PAGES = 1024, /* that one table maps */
	TABLES = 400
};

static char *page_in_table(char *memory, size_t table)
{
	return memory + table * SPAN_PAGES * PAGE;
}

/* Returns a region with one filled page for each table, most of which have gone to swap. */
static char *sparse_region(void)
{
	char *memory = map_pages((size_t)TABLES * SPAN_PAGES, MAP_PRIVATE | MAP_NORESERVE, -1);
	long before = vmstat("tables_paged_out");

	for (size_t table = 0; table < TABLES; table++)
		fill(page_in_table(memory, table), 1, table + 1);
	squeeze();
	CHECK(vmstat("tables_paged_out") - before > TABLES / 2);
	return memory;
}

static void check_tables(char *memory, size_t first, size_t end)
{
	for (size_t table = first; table < end; table++)
		CHECK_FILLED(page_in_table(memory, table), 1, table + 1);
}

CASE(an_empty_table_is_freed)
{
	char *memory = map_pages(20 * SPAN_PAGES, MAP_PRIVATE, -1);
	long before = meminfo("PageTables:");

	for (size_t table = 1; table < 19; table++)
		*page_in_table(memory, table) = 1;
	CHECK(meminfo("PageTables:") >= before + 18 * PAGE / 1024);
	CHECK_EQ(madvise(memory, 20 * SPAN_PAGES * PAGE, MADV_DONTNEED), 0);
	CHECK(meminfo("PageTables:") <= before);
}

CASE(a_fault_brings_its_table_back)
{
	char *memory = sparse_region();
	long before = vmstat("tables_paged_in");

	check_tables(memory, 0, TABLES);
	CHECK(vmstat("tables_paged_in") - before > TABLES / 2);
}

CASE(fork_copies_tables_that_are_out)
{
	char *memory = sparse_region();

	JOIN(SPAWN(check_tables(memory, 0, TABLES); fill(memory, 1, 999)));
	check_tables(memory, 0, TABLES);
}

CASE(part_of_a_table_that_is_out_is_unmapped)
{
	char *memory = sparse_region();

	CHECK_EQ(madvise(page_in_table(memory, 7), PAGE, MADV_DONTNEED), 0);
	CHECK_FILLED(page_in_table(memory, 7), 1, 0);
	check_tables(memory, 8, TABLES);
}

CASE(mremap_moves_tables_that_are_out)
{
	size_t length = 16 * SPAN_PAGES * PAGE;
	char *place = map_pages(17 * SPAN_PAGES, MAP_PRIVATE, -1) + 5 * PAGE;
	char *memory = sparse_region();

	CHECK(mremap(memory, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, place) == place);
	check_tables(place, 0, 16);
}

CASE(mremap_refuses_more_tables_than_fit)
{
	size_t length = 200 * SPAN_PAGES * PAGE;
	char *memory = sparse_region();

	CHECK_ERRNO(mremap(memory, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, 0x0c000000),
		    ENOMEM);
	check_tables(memory, 0, TABLES);
}

CASE(mprotect_binds_pages_whose_table_is_out)
{
	char *memory = sparse_region();

	CHECK_EQ(mprotect(memory, PAGE, PROT_READ), 0);
	CHECK_FILLED(memory, 1, 1);
	CHECK_KILLED(SIGSEGV, *(volatile char *)memory = 0);
}
