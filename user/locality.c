/*
 * Works for a while in one part of its memory, then moves to another. Faults come in a burst at
 * each move, and the working set swells while it holds both the old locality and the new.
 */
#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/stopwatch.h"

/* The localities in the order of their use, in sixteenths of the arena. */
static const struct locality {
	uint32_t start, size;
} localities[] = { { 0, 3 }, { 8, 5 }, { 3, 2 }, { 12, 4 }, { 5, 3 } };

enum {
	PARTS = 16,
	LOCALITIES = sizeof localities / sizeof *localities,
};

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 3, "locality [MIB [PHASES [VISITS]]]");
	struct arena arena = arena_create(argument_next(&argv, "MIB", 24, ARENA_MAX_MIB));
	int phases = argument_next(&argv, "PHASES", 2 * LOCALITIES, INT32_MAX);
	int visits = argument_next(&argv, "VISITS", 100000, INT32_MAX);
	uint32_t part = arena.pages / PARTS;

	stopwatch_start();
	for (int phase = 0; phase < phases; phase++) {
		const struct locality *here = &localities[phase % LOCALITIES];
		for (int visit = 0; visit < visits; visit++)
			arena_visit(&arena, here->start * part + draw_below(here->size * part),
				    draw_write());
		stopwatch_lap("phase", phase + 1);
	}
	return 0;
}
