/*
 * Writes every page from first to last, again and again. Once the pages outnumber the frames, this
 * is the worst case of LRU: the page used longest ago is always the one needed next.
 */
#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/stopwatch.h"

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 2, "sweep [MIB [ROUNDS]]");
	struct arena arena = arena_create(argument_next(&argv, "MIB", 24, ARENA_MAX_MIB));
	int rounds = argument_next(&argv, "ROUNDS", 3, INT32_MAX);

	stopwatch_start();
	for (int round = 0; round < rounds; round++) {
		for (uint32_t page = 0; page < arena.pages; page++)
			arena_visit(&arena, page, true);
		stopwatch_lap("round", round + 1);
	}
	return 0;
}
