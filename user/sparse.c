/*
 * Several processes each touch one page in every 4 MiB of a huge region. Every such page needs a
 * page table of its own, so the tables take more memory than the data, and have to be paged too.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"

enum {
	PAGES_PER_TABLE = 1024,
	ROUNDS = 3
};

/* Waits after the first round until all have had theirs, so that all the tables exist at once. */
static void touch_sparsely(int mib, int arrived, int released)
{
	struct arena arena = arena_create(mib);
	char nothing;

	for (int round = 0; round < ROUNDS; round++) {
		for (uint32_t page = 0; page < arena.pages; page += PAGES_PER_TABLE)
			arena_visit(&arena, page, true);
		close(arrived);
		if (read(released, &nothing, 1) != 0)
			exit(1);
	}
}

static void show_table_traffic(void)
{
	FILE *counters = fopen("/proc/vmstat", "r");
	char line[80];

	while (counters && fgets(line, sizeof(line), counters))
		if (strstr(line, "tables_paged"))
			fputs(line, stdout);
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 2, "sparse [JOBS [MIB]]");
	int jobs = argument_next(&argv, "JOBS", 8, 64);
	int mib = argument_next(&argv, "MIB", 1640, ARENA_MAX_MIB);
	int barrier[2], failures = 0, status;

	if (pipe(barrier) != 0)
		return 1;
	for (int job = 0; job < jobs; job++) {
		if (fork() == 0) {
			touch_sparsely(mib, barrier[1], barrier[0]);
			return 0;
		}
	}
	close(barrier[1]);
	for (int job = 0; job < jobs; job++)
		failures += wait(&status) < 0 || status != 0;
	printf("%d of %d jobs found their data, with %d tables each\n", jobs - failures, jobs,
	       (mib * PAGES_PER_MIB + PAGES_PER_TABLE - 1) / PAGES_PER_TABLE);
	show_table_traffic();
	return failures != 0;
}
