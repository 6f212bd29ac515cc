/* Page tables that swap cannot give back. test_disk_errors.py runs it on a disk with bad sectors.
 */
#include "pressure.h"

#include "vmstat.h"

#include <link.h>
#include <sys/auxv.h>
#include <sys/swap.h>

enum {
	SPAN_PAGES = 1024, /* that one table maps */
	SPAN = SPAN_PAGES * PAGE,
	TABLES = 300
};

static char *page_in_table(char *memory, size_t table)
{
	return memory + table * SPAN_PAGES * PAGE;
}

/* Returns a region with a page for each table. Most of both are in swap. */
static char *sparse_region(size_t tables)
{
	char *memory = map_pages(tables * SPAN_PAGES, MAP_PRIVATE, -1);

	for (size_t table = 0; table < tables; table++)
		fill(page_in_table(memory, table), 1, table + 1);
	return memory;
}

static void check_region(char *memory, size_t tables)
{
	for (size_t table = 0; table < tables; table++)
		CHECK_FILLED(page_in_table(memory, table), 1, table + 1);
}

static long swap_in_use(void)
{
	return meminfo("SwapTotal:") - meminfo("SwapFree:");
}

/* The case's own process stays off the disk, but for its parent's few pages. */
static void check_that_swap_comes_free(void (*lose_tables)(void))
{
	CHECK_EQ(mlockall(MCL_CURRENT), 0);
	lose_tables();
	CHECK(swap_in_use() < 160);
	CHECK(swapoff("/dev/hdc") == 0 || errno == EIO);
}

/* A child inherits no locks, and would die if a page of its own variables met a bad sector. */
static char *only_a_region_in_swap(void)
{
	const ElfW(Phdr) *parts = (const void *)getauxval(AT_PHDR);

	for (const ElfW(Phdr) *part = parts; part < parts + getauxval(AT_PHNUM); part++)
		if (part->p_type == PT_LOAD && (part->p_flags & PF_W))
			CHECK_EQ(mlock((void *)part->p_vaddr, part->p_memsz), 0);
	CHECK_EQ(mlock(__builtin_frame_address(0), 1), 0);
	return sparse_region(TABLES);
}

static void lose_at_exit(void)
{
	JOIN(SPAWN(only_a_region_in_swap()));
}

static void lose_in_munmap(void)
{
	CHECK_KILLED(SIGKILL, char *memory = only_a_region_in_swap();
		     for (size_t i = 0; i < TABLES; i++) munmap(page_in_table(memory, i), PAGE));
}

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

/* Each bystander has a few tables in swap. It finds its data right, or is told by a signal. */
static void lose_beside_others(void)
{
	pid_t others[12];
	int unharmed = 0;

	for (int i = 0; i < 12; i++) {
		others[i] = SPAWN(char *memory = sparse_region(4); raise(SIGSTOP);
				  check_region(memory, 4));
		CHECK_EQ(waitpid(others[i], NULL, WUNTRACED), others[i]);
	}
	lose_at_exit();
	lose_at_exit(); /* it would take any slot that was freed wrongly */
	for (int i = 0; i < 12; i++) {
		kill(others[i], SIGCONT);

		int status = status_of(others[i]);
		CHECK(status == 0 || status == 128 + SIGBUS || status == 128 + SIGKILL);
		unharmed += status == 0;
	}
	CHECK(unharmed > 0);
}

CASE(at_exit)
{
	check_that_swap_comes_free(lose_at_exit);
}

CASE(in_munmap)
{
	check_that_swap_comes_free(lose_in_munmap);
}

CASE(beside_others)
{
	check_that_swap_comes_free(lose_beside_others);
}

CASE(under_huge_pages)
{
	check_that_swap_comes_free(lose_under_huge_pages);
}
