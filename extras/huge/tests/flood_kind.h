/* One more kind for tests/guest/flood.c, which is compiled with -include of this file. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/mman.h>

static bool take_huge_page(int count)
{
	return mmap(NULL, 4 << 20, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_HUGETLB, -1, 0) !=
	       MAP_FAILED;
}

#define EXTRA_KIND "huge", take_huge_page
