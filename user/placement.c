/*
 * Leaves a few holes in the address space and shows where mmap puts three new mappings, A, B and C.
 * A character stands for a page: # is taken, and a dot is free.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"

/* The caret marks the latest placement, from which next fit goes on. */
static char picture[] = "#......#....#^.....#...#..........#..#";
static const size_t requests[] = { 3, 4, 2 };

static char *map(size_t pages)
{
	return mmap(NULL, pages * PAGE_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

/* Takes every free address, so that the only holes will be those in the picture. */
static void take_the_rest(void)
{
	for (size_t pages = (size_t)ARENA_MAX_MIB * PAGES_PER_MIB; pages > 0;) {
		if (map(pages) == MAP_FAILED)
			pages /= 2;
	}
}

static void unmap_each(char mark, char *base)
{
	for (size_t page = 0; picture[page]; page++) {
		if (picture[page] == mark)
			munmap(base + page * PAGE_BYTES, PAGE_BYTES);
	}
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 0, "placement");
	printf("before:     %s\n", picture);

	char *base = map(strlen(picture));
	if (base == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	take_the_rest();
	unmap_each('^', base);
	map(1);
	unmap_each('.', base);
	*strchr(picture, '^') = '#';

	for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
		size_t page = ((uintptr_t)map(requests[i]) - (uintptr_t)base) / PAGE_BYTES;
		char name = (char)('A' + i);

		if (page + requests[i] > strlen(picture))
			errx(EXIT_FAILURE, "%c went into none of the holes", name);
		memset(&picture[page], name, requests[i]);
		printf("%c, %zu pages: %s\n", name, requests[i], picture);
	}
	return 0;
}
