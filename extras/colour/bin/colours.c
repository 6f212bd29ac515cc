/*
 * Touches pages in a random order, and then looks at the colours of their frames: how many pages
 * have their own, and how a working set that should just fill a cache is spread over it.
 */
#include <stdio.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/pagemap.h"

enum {
	COLOURS_MAX = 64,
	WAYS = 8,
	VISITS_PER_PAGE = 2
};

static void count_own_colours(const struct arena *arena, uint32_t colours)
{
	uint32_t resident = 0, matching = 0;

	for (uint32_t page = 0; page < arena->pages; page++) {
		uint32_t frame = pagemap_frame(arena->page[page]);

		resident += frame != 0;
		matching += frame &&
			    frame % colours == (uintptr_t)arena->page[page] / PAGE_BYTES % colours;
	}
	printf("%u of %u resident pages have a frame of their own colour\n", matching, resident);
}

/* The cache holds WAYS pages of each colour. Any more push each other out. */
static void spread_over_cache(struct arena *arena, uint32_t colours)
{
	uint32_t pages_of[COLOURS_MAX] = { 0 }, conflicts = 0;

	for (uint32_t page = 0; page < WAYS * colours && page < arena->pages; page++) {
		arena_visit(arena, page, false);
		conflicts += ++pages_of[pagemap_frame(arena->page[page]) % colours] > WAYS;
	}
	printf("neighbouring pages, by the colour of their frames:");
	for (uint32_t colour = 0; colour < colours; colour++)
		printf(" %u", pages_of[colour]);
	printf("\n%u of them do not fit into a cache of %d ways\n", conflicts, WAYS);
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 2, "colours [COLOURS [MIB]]");
	uint32_t colours = argument_next(&argv, "COLOURS", 16, COLOURS_MAX);
	struct arena arena = arena_create(argument_next(&argv, "MIB", 4, ARENA_MAX_MIB));

	for (uint32_t visit = 0; visit < VISITS_PER_PAGE * arena.pages; visit++)
		arena_visit(&arena, draw_below(arena.pages), true);
	count_own_colours(&arena, colours);
	spread_over_cache(&arena, colours);
	return 0;
}
