/* Regions whose page tables are in swap, for a disk with bad sectors to lose. */
#pragma once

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

static inline char *page_in_table(char *memory, size_t table)
{
	return memory + table * SPAN_PAGES * PAGE;
}

/* Returns a region with a page for each table. Most of both are in swap. */
static inline char *sparse_region(size_t tables)
{
	char *memory = map_pages(tables * SPAN_PAGES, MAP_PRIVATE, -1);

	for (size_t table = 0; table < tables; table++)
		fill(page_in_table(memory, table), 1, table + 1);
	return memory;
}

static inline void check_region(char *memory, size_t tables)
{
	for (size_t table = 0; table < tables; table++)
		CHECK_FILLED(page_in_table(memory, table), 1, table + 1);
}

static inline long swap_in_use(void)
{
	return meminfo("SwapTotal:") - meminfo("SwapFree:");
}

/* The case's own process stays off the disk, but for its parent's few pages. */
static inline void check_that_swap_comes_free(void (*lose_tables)(void))
{
	CHECK_EQ(mlockall(MCL_CURRENT), 0);
	lose_tables();
	CHECK(swap_in_use() < 160);
	CHECK(swapoff("/dev/hdc") == 0 || errno == EIO);
}

/* A child inherits no locks, and would die if a page of its own variables met a bad sector. */
static inline char *only_a_region_in_swap(void)
{
	const ElfW(Phdr) *parts = (const void *)getauxval(AT_PHDR);

	for (const ElfW(Phdr) *part = parts; part < parts + getauxval(AT_PHNUM); part++)
		if (part->p_type == PT_LOAD && (part->p_flags & PF_W))
			CHECK_EQ(mlock((void *)part->p_vaddr, part->p_memsz), 0);
	CHECK_EQ(mlock(__builtin_frame_address(0), 1), 0);
	return sparse_region(TABLES);
}
