/* The seals of self-checking memory, and the dice of the programs that use it. */
#include "user/lib/arena.h"

#include <err.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void *arena_map(size_t bytes, int sharing)
{
	void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
	if (memory == MAP_FAILED)
		err(EXIT_FAILURE, "cannot map %zu KiB", bytes / 1024);
	return memory;
}

struct arena arena_create(uint32_t mib)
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
static uint32_t arena_seal(const struct arena *arena, uint32_t page)
{
	uint32_t version = arena->version[page];
	return version ? (page << 8 | version) ^ arena->owner << 20 : 0;
}

void arena_visit(struct arena *arena, uint32_t page, bool write)
{
	volatile uint32_t *words = arena->page[page];
	uint32_t seal = arena_seal(arena, page);

	/* Between the seals. To read a new page before storing to it would cost a second fault. */
	if (!arena->version[page])
		words[1] = 0;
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

uint32_t draw_below(uint32_t limit)
{
	return (uint32_t)random() % limit;
}

bool draw_write(void)
{
	return draw_below(4) == 0;
}
