/*
 * Makes a string of references to real pages, in the kernel's exact mode, and prints the kernel's
 * account of them. `twohand sim --on-kernel` writes its script and draws the tables:
 *
 *	reference PAGE WRITE
 *	run SHOW_STEPS PROCESSES OWN_PAGES ALL_PAGES REPLACE RESIDENT FRAMES
 */
#include "extras/exact/calls.h"

#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "user/lib/argument.h"

#define MOST_PAGES      1024
#define MOST_REFERENCES 1000000
#define WORDS_PER_PAGE  (4096 / sizeof(uint32_t))

static struct {
	uint32_t next_use;
	uint16_t page;
	bool write;
} string[MOST_REFERENCES];
static uint32_t length, pages;

static volatile uint32_t (*memory)[WORDS_PER_PAGE];
static uint32_t expected[MOST_PAGES]; /* in each page's first word */

static void add_reference(unsigned page, bool write)
{
	static uint32_t last_use[MOST_PAGES];

	if (page >= MOST_PAGES || length == MOST_REFERENCES)
		errx(EXIT_USAGE, "at most %d pages and %d references", MOST_PAGES, MOST_REFERENCES);
	string[length].page = (uint16_t)page;
	string[length].write = write;
	string[length++].next_use = EXACT_NEVER;
	if (last_use[page])
		string[last_use[page] - 1].next_use = length;
	last_use[page] = length;
	if (page >= pages)
		pages = page + 1;
}

static void store(uint32_t page)
{
	static uint32_t stores;

	memory[page][0] = expected[page] = ++stores;
}

static void check(uint32_t page)
{
	if (memory[page][0] != expected[page])
		errx(EXIT_FAILURE, "page %u came back with the wrong contents", page);
}

static void call(enum exact_operation operation, uint32_t argument, bool show)
{
	char line[EXACT_LINE_SIZE];
	long size = syscall(SYS_exact, operation, argument, show ? line : NULL);

	if (size < 0)
		err(EXIT_FAILURE, "the kernel refused");
	if (show)
		fwrite(line, 1, (size_t)size, stdout);
}

/* Every page starts with contents, in swap, so that even its first fault is a real read. */
static void run(struct exact_request *request, bool show_steps)
{
	size_t size = pages * sizeof *memory;

	memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (memory == MAP_FAILED)
		err(EXIT_FAILURE, "cannot map %u pages", pages);
	for (uint32_t page = 0; page < pages; page++)
		store(page);

	request->start = (uintptr_t)memory;
	request->pages = pages;
	call(EXACT_BEGIN, (uintptr_t)request, false);
	for (uint32_t i = 0; i < length; i++) {
		(string[i].write ? store : check)(string[i].page);
		call(EXACT_STEP, string[i].next_use, show_steps);
	}
	call(EXACT_END, 0, true);
	munmap((void *)memory, size);
}

int main(int argc, char **argv)
{
	static const char usage[] = "exact SCRIPT    (from the host, use twohand sim --on-kernel)";
	char line[256];

	argument_limit(argc, argv, 1, usage);
	if (argc < 2)
		argument_usage(usage);

	FILE *script = fopen(argv[1], "r");
	if (!script)
		err(EXIT_USAGE, "%s", argv[1]);
	for (int number = 1; fgets(line, sizeof line, script); number++) {
		struct exact_request request = { 0 };
		unsigned page, flag;

		if (sscanf(line, "reference %u %u", &page, &flag) == 2)
			add_reference(page, flag);
		else if (sscanf(line, "run %u %u %u %u %31s %31s %u", &flag, &request.processes,
				&request.own_pages, &request.all_pages, request.replace,
				request.resident, &request.frames) == 7)
			run(&request, flag);
		else
			errx(EXIT_USAGE, "%s: line %d is neither a reference nor a run", argv[1],
			     number);
	}
	return EXIT_SUCCESS;
}
