/*
 * Memory that checks itself, for the programs that thrash. Each page holds a seal made of its
 * owner, its number and its version, and every visit compares it with what was last written. If
 * the kernel loses a page, or brings back an old or a foreign one, the program says so and fails.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "user/argument.h"

enum {
	PAGE_BYTES = 4096,
	PAGE_WORDS = PAGE_BYTES / sizeof(uint32_t),
	PAGES_PER_MIB = 256,
	ARENA_MAX_MIB = 2000,
	SEAL_STRIDE = 8, /* words from one copy of the seal to the next */
};

struct arena {
	volatile uint32_t (*page)[PAGE_WORDS];
	uint8_t *version; /* of each page; 0 until its first visit */
	uint32_t pages;
	uint32_t owner;
};

/* Returns zeroed pages that have no frames yet. `sharing` is MAP_PRIVATE or MAP_SHARED. */
static inline void *arena_map(size_t bytes, int sharing)
{
	void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
	if (memory == MAP_FAILED)
		err(EXIT_FAILURE, "cannot map %zu KiB", bytes / 1024);
	return memory;
}

static inline struct arena arena_create(uint32_t mib)
{
	uint32_t pages = mib * PAGES_PER_MIB;
	return (struct arena){
		.page = arena_map(pages * PAGE_BYTES, MAP_PRIVATE),
		.version = arena_map(pages, MAP_PRIVATE),
		.pages = pages,
		.owner = getpid(),
	};
}

/* What the page's words must hold now. A page that was never written holds zeros. */
static inline uint32_t arena_seal(const struct arena *arena, uint32_t page)
{
	uint32_t version = arena->version[page];
	return version ? (page << 8 | version) ^ arena->owner << 20 : 0;
}

/* Checks a page, and gives it a new version if `write` is set or this is its first visit. */
static inline void arena_visit(struct arena *arena, uint32_t page, bool write)
{
	volatile uint32_t *words = arena->page[page];
	uint32_t seal = arena_seal(arena, page);
	for (int i = 0; i < PAGE_WORDS; i += SEAL_STRIDE)
		if (words[i] != seal)
			errx(EXIT_FAILURE, "the word at %p is %#x, not %#x", (void *)&words[i],
			     words[i], seal);
	if (!write && arena->version[page])
		return;

	arena->version[page] = arena->version[page] % UINT8_MAX + 1;
	seal = arena_seal(arena, page);
	for (int i = 0; i < PAGE_WORDS; i += SEAL_STRIDE)
		words[i] = seal;
}

/* A number below `limit`, from a sequence that is the same in every run. */
static inline uint32_t draw_below(uint32_t limit)
{
	return (uint32_t)random() % limit;
}

/* One visit in four writes. */
static inline bool draw_write(void)
{
	return draw_below(4) == 0;
}

static inline double seconds_now(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + now.tv_nsec / 1e9;
}

/* Prints the time and faults that a step took since the last call, or only starts the clock. */
static inline void step_done(const char *step, int number)
{
	static double then;
	static struct rusage before;
	struct rusage usage;
	getrusage(RUSAGE_SELF, &usage);
	if (step)
		dprintf(STDOUT_FILENO, "%s %d: %.2f s, %ld faults with I/O, %ld without\n", step,
			number, seconds_now() - then, usage.ru_majflt - before.ru_majflt,
			usage.ru_minflt - before.ru_minflt);
	before = usage;
	then = seconds_now();
}
