/*
 * Fills memory with small pages, so that no large block is left, and then asks for a 4 MiB page.
 * The kernel makes one by compaction. The small pages are checked afterwards: many have moved.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/pagemap.h"

enum {
	PAGES = 1024,
	HUGE_BYTES = PAGES * PAGE_BYTES
};

static long faults(void)
{
	struct rusage usage;

	getrusage(RUSAGE_SELF, &usage);
	return usage.ru_minflt + usage.ru_majflt;
}

/* Touches 4 MiB that are mapped with the extra flags, and says what it took and where they lie. */
static void try_pages(const char *name, int flags)
{
	volatile char *memory = mmap(NULL, HUGE_BYTES, PROT_READ | PROT_WRITE,
				     MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
	uint32_t runs = 0, previous = 0;

	if (memory == MAP_FAILED)
		err(EXIT_FAILURE, "no room for %s", name);

	long before = faults();
	for (size_t page = 0; page < PAGES; page++)
		memory[page * PAGE_BYTES] = 1;
	long taken = faults() - before;

	for (size_t page = 0; page < PAGES; page++) {
		uint32_t frame = pagemap_frame(memory + page * PAGE_BYTES);

		runs += frame && frame != previous + 1;
		previous = frame;
	}
	printf("%-16s  faults: %4ld  separate runs of frames: %u\n", name, taken, runs);
	munmap((void *)memory, HUGE_BYTES);
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 1, "hugepage [MIB]");
	struct arena arena = arena_create(argument_next(&argv, "MIB", 16, ARENA_MAX_MIB));

	for (uint32_t page = 0; page < arena.pages; page++)
		arena_visit(&arena, page, true);
	try_pages("1024 small pages", 0);
	try_pages("one huge page", MAP_HUGETLB);
	for (uint32_t page = 0; page < arena.pages; page++)
		arena_visit(&arena, page, false);
	printf("the other %u pages are intact\n", arena.pages);
	return 0;
}
