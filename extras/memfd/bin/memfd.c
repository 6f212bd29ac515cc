/*
 * Memory behind a descriptor. A shared anonymous mapping ends at exec, but a descriptor does not:
 * this program fills some memory, unmaps it, and runs itself afresh to find it all still there.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"

enum {
	MEMORY_FD = 9 /* where the second run looks for it */
};

static uint32_t *map(off_t bytes)
{
	uint32_t *words = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, MEMORY_FD, 0);

	if (words == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	return words;
}

static int receive(off_t bytes)
{
	const uint32_t *words = map(bytes);

	for (uint32_t page = 0; page < bytes / PAGE_BYTES; page++)
		if (words[page * PAGE_WORDS] != ~page)
			errx(EXIT_FAILURE, "page %u is wrong", page);
	printf("after exec: all %lld pages are as they were left\n", (long long)bytes / PAGE_BYTES);
	return 0;
}

int main(int argc, char **argv)
{
	off_t inherited = lseek(MEMORY_FD, 0, SEEK_END);
	if (inherited > 0)
		return receive(inherited);

	argument_limit(argc, argv, 1, "memfd [MIB]");
	uint32_t pages = argument_next(&argv, "MIB", 24, ARENA_MAX_MIB) * PAGES_PER_MIB;
	off_t bytes = (off_t)pages * PAGE_BYTES;
	if (dup2(memfd_create("demonstration", 0), MEMORY_FD) < 0 ||
	    ftruncate(MEMORY_FD, bytes) < 0)
		err(EXIT_FAILURE, "memfd_create");

	uint32_t *words = map(bytes);
	for (uint32_t page = 0; page < pages; page++)
		words[page * PAGE_WORDS] = ~page;
	printf("before exec: filled %u pages\n", pages);
	fflush(stdout);
	execl("/proc/self/exe", "memfd", NULL);
	err(EXIT_FAILURE, "exec");
}
