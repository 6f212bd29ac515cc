/*
 * Writes every page from first to last, again and again. Once the pages outnumber the frames, this
 * is the worst case of LRU: the page used longest ago is always the one needed next.
 */
#include "user/arena.h"

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 2, "sweep [MIB [ROUNDS]]");
	struct arena arena = arena_create(argument_next(&argv, "MIB", 24, ARENA_MAX_MIB));
	int rounds = argument_next(&argv, "ROUNDS", 3, INT32_MAX);

	step_done(NULL, 0);
	for (int round = 0; round < rounds; round++) {
		for (uint32_t page = 0; page < arena.pages; page++)
			arena_visit(&arena, page, true);
		step_done("round", round + 1);
	}
	return 0;
}
