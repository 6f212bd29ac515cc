/*
 * Visits pages at random. With no locality the past says nothing about the future, so under every
 * real policy the chance of a hit is the share of the pages that fits in memory.
 */
#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/stopwatch.h"

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 2, "random [MIB [ROUNDS]]");
	struct arena arena = arena_create(argument_next(&argv, "MIB", 24, ARENA_MAX_MIB));
	int rounds = argument_next(&argv, "ROUNDS", 3, INT32_MAX);

	stopwatch_start();
	for (int round = 0; round < rounds; round++) {
		for (uint32_t visit = 0; visit < arena.pages; visit++)
			arena_visit(&arena, draw_below(arena.pages), draw_write());
		stopwatch_lap("round", round + 1);
	}
	return 0;
}
