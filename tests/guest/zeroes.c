/* Memory that has only been read shares one frame, and no program can tell but by the counts. */
#include "pressure.h"

#include "vmstat.h"

enum {
	PAGES = 16
};

static char *read_pages(size_t pages)
{
	char *memory = map_pages(pages, MAP_PRIVATE, -1);

	for (size_t page = 0; page < pages; page++)
		CHECK_EQ(*(volatile char *)(memory + page * PAGE), 0);
	return memory;
}

/* A store must reach this memory, and no other. */
static void check_writable(char *memory)
{
	CHECK_FILLED(memory, PAGES, 0);
	fill(memory, PAGES, 1);
	CHECK_FILLED(memory, PAGES, 1);
	CHECK_FILLED(read_pages(1), 1, 0);
}

CASE(reading_takes_no_frame_and_counts_nowhere)
{
	long resident = proc_number("/proc/self/status", "VmRSS:"), fills = vmstat("zero_fills");
	long maps = vmstat("zero_page_maps");

	read_pages(1000);
	CHECK(vmstat("zero_page_maps") - maps >= 1000 && vmstat("zero_fills") - fills < 10);
	CHECK(proc_number("/proc/self/status", "VmRSS:") - resident < 400);
}

CASE(not_even_the_tables_need_fit)
{
	size_t tables = 700;
	volatile char *memory = map_pages(tables * 1024, MAP_PRIVATE, -1);

	CHECK(tables > ram_pages() / 2);
	for (int round = 0; round < 2; round++)
		for (size_t page = 0; page < tables * 1024; page += 256)
			CHECK_EQ(memory[page * PAGE], 0);
}

CASE(a_store_gets_a_page_of_its_own)
{
	check_writable(read_pages(PAGES));
}

CASE(so_does_a_store_by_the_kernel)
{
	char *memory = read_pages(PAGES);

	CHECK_EQ(pread(filled_file(PAGES, 2), memory, PAGES * PAGE, 0), PAGES * PAGE);
	CHECK_FILLED(memory, PAGES, 2);
	CHECK_FILLED(read_pages(1), 1, 0);
}

CASE(parent_and_child_each_get_their_own)
{
	char *memory = read_pages(PAGES);

	JOIN(SPAWN(check_writable(memory)));
	check_writable(memory);
}

CASE(shared_memory_is_shared_from_the_first_read)
{
	char *memory = map_pages(PAGES, MAP_SHARED, -1);

	CHECK_FILLED(memory, PAGES, 0);
	JOIN(SPAWN(fill(memory, PAGES, 3)));
	CHECK_FILLED(memory, PAGES, 3);
}

CASE(protection_and_unmapping_hold)
{
	char *memory = read_pages(PAGES), *gone = read_pages(1);

	CHECK_KILLED(SIGSEGV, CHECK_FILLED(memory, 1, 0); mprotect(memory, PAGE, PROT_NONE);
		     CHECK_FILLED(memory, 1, 0));
	CHECK_KILLED(SIGSEGV, CHECK_FILLED(gone, 1, 0); munmap(gone, PAGE);
		     CHECK_FILLED(gone, 1, 0));
	CHECK_EQ(mprotect(memory, PAGES * PAGE, PROT_READ), 0);
	CHECK_KILLED(SIGSEGV, fill(memory, 1, 1));
	CHECK_EQ(mprotect(memory, PAGES * PAGE, READ_WRITE), 0);
	check_writable(memory);
}

CASE(moving_leaves_nothing_behind)
{
	char *from = read_pages(PAGES), *to = read_pages(PAGES);

	CHECK_KILLED(SIGSEGV, CHECK_FILLED(from, PAGES, 0);
		     mremap(from, PAGES * PAGE, PAGES * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to);
		     CHECK_FILLED(to, PAGES, 0); fill(to, PAGES, 1); CHECK_FILLED(from, 1, 0));
}

CASE(a_locked_page_never_faults)
{
	char *memory = read_pages(PAGES);

	fill(map_pages(1, MAP_PRIVATE, -1), 1, 1); /* so that the code is in */
	CHECK_EQ(mlock(memory, PAGES * PAGE), 0);

	long before = faults(false);
	fill(memory, PAGES, 1);
	CHECK_EQ(faults(false), before);
}
