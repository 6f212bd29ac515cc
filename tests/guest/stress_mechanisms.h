/* What the stress program does outside its arena. An extra adds its own in its tests/stress.h. */
#pragma once

#include "stress_model.h"

/* Reserves addresses where the placement policy likes, perhaps in a hole of the arena. */
OPERATION(reserve_and_commit, 5)
{
	size_t pages = 1 + draw(LONGEST_RANGE);
	char *memory = map(pages, PROT_NONE, MAP_PRIVATE, -1);
	char *page = memory + draw(pages) * PAGE;

	CALL(mprotect(page, PAGE, READ_WRITE));
	cell_check(page, 0);
	cell_check(page, cell_write(page));
	CALL(munmap(memory, pages * PAGE));
}

/* As a program's allocator does: takes memory, touches each page, and gives it all back. */
OPERATION(use_fresh_memory, 60)
{
	size_t pages = 1 + draw(LARGEST_PASSING), word = draw(PAGE_WORDS);
	char *memory = map(pages, READ_WRITE, draw(8) ? MAP_PRIVATE : MAP_SHARED, -1);

	for (size_t page = 0; page < pages; page++) {
		word_check(memory + page * PAGE, word, 0);
		((volatile uint32_t *)(memory + page * PAGE))[word] = pattern(page + 1, word);
	}
	for (size_t page = 0; page < pages; page++)
		word_check(memory + page * PAGE, word, page + 1);
	CALL(munmap(memory, pages * PAGE));
}

/* One page in each of many page tables, so that tables are paged out, forked and freed. */
OPERATION(use_sparse_page, 30)
{
	static char *base;
	static uint32_t tags[MOST_SPARSE_TABLES];
	size_t table = draw(plan.sparse_tables);

	if (!base)
		base = map(plan.sparse_tables * TABLE_SPAN / PAGE, PROT_NONE, MAP_PRIVATE, -1);
	char *page = base + table * TABLE_SPAN;
	if (!tags[table])
		CALL(mprotect(page, PAGE, READ_WRITE));
	cell_check(page, tags[table]);
	tags[table] = cell_write(page);
	int advice = draw(4) ? MADV_PAGEOUT : MADV_DONTNEED;
	CALL(madvise(page, PAGE, advice));
	if (advice == MADV_DONTNEED)
		tags[table] = 0;
}

/* Empties a swap disk under everybody, or brings it back. A child may be killed halfway. */
OPERATION(switch_swap_disk, 1)
{
	if (!options.swapoff)
		return;
	if ((draw(3) ? swapon(swapoff_disk(), 0) : swapoff(swapoff_disk())) == 0)
		return;
	/* It may be so already, or there is no room elsewhere, or a page cannot be read. */
	if (errno != EINVAL && errno != EBUSY && errno != ENOMEM &&
	    !(errno == EIO && options.lossy))
		call_failed("swapon or swapoff");
}
