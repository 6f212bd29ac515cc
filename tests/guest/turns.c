/*
 * turns JOBS ROUNDS: jobs that fit only one at a time keep changing all their pages, until each has
 * been suspended ROUNDS times. They nap between laps, so that a long turn costs the host little.
 */
#define CHECK_WITHOUT_MAIN
#include "jobs.h"

enum {
	NAP_US = 30000
};

int main(int argc, char **argv)
{
	CHECK_EQ(argc, 3);

	long jobs = strtol(argv[1], NULL, 10), rounds = strtol(argv[2], NULL, 10);
	volatile bool *done = (bool *)map_pages(1, MAP_SHARED, -1);
	size_t pages = job_pages();

	for (int job = 0; job < jobs; job++)
		SPAWN({
			volatile char *memory = map_pages(pages, MAP_PRIVATE, -1);
			while (memchr((void *)done, false, jobs)) {
				for (size_t page = 0; page < pages; page++)
					memory[page * PAGE]++;
				done[job] = own_suspensions() >= rounds;
				usleep(NAP_US);
			}
		});
	for (int status; wait(&status) > 0;)
		CHECK_EQ(status, 0);
	return 0;
}
