/* Jobs that read one table, or one each, while there is paging. */
#pragma once

#include "jobs.h"

enum {
	JOBS = 4
};

/*
 * Workers keep reading `pages` at `memory`, or copies of their own if that is NULL. Meanwhile this
 * process reads a long file, so that there is paging. Returns the number of suspensions.
 */
static inline long suspensions_of_workers(const char *memory, size_t pages, int long_file)
{
	volatile uint32_t *laps = (uint32_t *)map_pages(1, MAP_SHARED, -1);
	long before = vmstat("suspensions");
	pid_t workers[JOBS];
	char block[PAGE];

	for (int job = 0; job < JOBS; job++)
		workers[job] = SPAWN({
			for (memory = memory ? memory : filled_pages(pages, 1);; laps[job]++) {
				read_pages(memory, pages);
				usleep(1);
			}
		});
	for (int job = 0; job < JOBS; job++)
		await_more(&laps[job], SETTLING_LAPS);
	for (off_t at = 0; pread(long_file, block, PAGE, at) == PAGE;)
		at += PAGE;
	for (int job = 0; job < JOBS; job++)
		stop_pressure(workers[job]);
	return vmstat("suspensions") - before;
}

static inline int long_file(void)
{
	static char block[PAGE] = { 1 };
	int fd = filled_file(1, 1);

	for (size_t page = 0; page < 2 * ram_pages(); page++)
		CHECK_EQ(write(fd, block, PAGE), PAGE);
	CHECK_EQ(fsync(fd), 0);
	return fd;
}

static inline size_t table_pages(void)
{
	return ram_pages() / 3;
}

static inline void check_that_workers_fit(int sharing, int table_file)
{
	int file = long_file();
	char *table = map_pages(table_pages(), sharing, table_file);

	fill(table, table_pages(), 1);
	CHECK_EQ(suspensions_of_workers(table, table_pages(), file), 0);
}
