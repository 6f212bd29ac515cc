/*
 * evictions LOCKED_PERCENT: writes twice over more than memory, beside a sleeper that has locked
 * so much of it.
 */
#define CHECK_WITHOUT_MAIN
#include "pressure.h"

static void lock_and_sleep(size_t pages, int done)
{
	CHECK_EQ(setrlimit(RLIMIT_MEMLOCK, &(struct rlimit){ RLIM_INFINITY, RLIM_INFINITY }), 0);
	CHECK_EQ(mlock(map_pages(pages, MAP_PRIVATE, -1), pages * PAGE), 0);
	CHECK_EQ(write(done, "", 1), 1);
	pause();
}

int main(int argc, char **argv)
{
	size_t pages = ram_pages() * 5 / 4;
	volatile char *memory = map_pages(pages, MAP_PRIVATE, -1);
	int done[2];
	char byte;

	CHECK(argc == 2 && pipe(done) == 0);
	size_t locked = 1 + ram_pages() * strtoul(argv[1], NULL, 10) / 100;
	pid_t sleeper = SPAWN(lock_and_sleep(locked, done[1]));

	CHECK_EQ(close(done[1]), 0);
	CHECK_EQ(read(done[0], &byte, 1), 1);
	for (int lap = 0; lap < 2; lap++)
		for (size_t page = 0; page < pages; page++)
			CHECK_EQ(memory[page * PAGE]++, lap);
	stop_pressure(sleeper);
	return 0;
}
