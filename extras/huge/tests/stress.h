/* What the stress program does with huge pages. */
#pragma once

#include "../../../tests/guest/stress_model.h"

enum {
	HUGE_PAGES = 1024
};

__attribute__((constructor)) static void plan_for_huge_pages(void)
{
	extra_needs.block = HUGE_PAGES;
}

/* Compaction moves everybody's pages. A small machine, or a busy one, has no block to give. */
OPERATION(huge_page, 2)
{
	enum {
		HUGE = HUGE_PAGES * PAGE
	};
	int sharing = draw(2) ? MAP_SHARED : MAP_PRIVATE;

	if (!plan.block || generation > 0)
		return;
	char *huge = mmap(NULL, HUGE, READ_WRITE, sharing | MAP_ANONYMOUS | MAP_HUGETLB, -1, 0);
	if (huge == MAP_FAILED) {
		CHECK_EQ(errno, ENOMEM);
		return;
	}
	char *cell = huge + draw(HUGE / CELL) * CELL;
	cell_check(cell, 0);
	uint32_t tag = cell_write(cell);
	if (sharing == MAP_SHARED && plan.generations > 0) {
		end_child(children, false);
		if (start_child(children) == 0) {
			cell_check(cell, tag);
			_exit(0);
		}
		end_child(children, false);
	}
	cell_check(cell, tag);
	CALL(munmap(huge, HUGE));
}
