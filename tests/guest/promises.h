/* Taking all that commit=strict will promise, and then using it. */
#pragma once

#include "pressure.h"

#include <sys/swap.h>

#define SWAP_DISK "/dev/hdc"

enum {
	RESERVED_PAGES = 448 << 10,
	SPAN_PAGES = 1024 /* that one table maps */
};

static char *memory;
static size_t granted, stride = 1;

static inline void commit_all(void)
{
	memory = mmap(NULL, (size_t)RESERVED_PAGES * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS,
		      -1, 0);
	CHECK(memory != MAP_FAILED);
	while (mprotect(memory + granted * stride * PAGE, PAGE, READ_WRITE) == 0)
		granted++;
	CHECK(granted > 50);
}

static inline void use_all(void)
{
	for (size_t i = 0; i < granted; i++)
		fill(memory + i * stride * PAGE, 1, i + 1);
	for (size_t i = 0; i < granted; i++)
		CHECK_FILLED(memory + i * stride * PAGE, 1, i + 1);
}

static inline void in_either_order(void (*take)(void))
{
	JOIN(SPAWN(take(); commit_all(); use_all()));
	JOIN(SPAWN(commit_all(); munmap(memory + (granted -= 32) * PAGE, 32 * PAGE); take();
		   use_all()));
}

/* A file's pages are promised to nobody. */
static inline void take_locks(void)
{
	int fd = filled_file(1, 1);

	CHECK_EQ(ftruncate(fd, (off_t)ram_pages() * PAGE), 0);
	for (char *file = map_pages(ram_pages(), MAP_SHARED, fd); mlock(file, PAGE) == 0;)
		file += PAGE;
}

static inline void take_pipes(void)
{
	static const char page[PAGE];
	int ends[2];

	while (pipe2(ends, O_NONBLOCK) == 0)
		while (write(ends[1], page, PAGE) == PAGE)
			continue;
}
