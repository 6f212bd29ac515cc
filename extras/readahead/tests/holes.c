/* Reading around a hole in a file. */
#include "../../../tests/guest/pressure.h"

/* A hole needs no disk, so nobody waits for this fault. The reads around it must still begin. */
CASE(the_neighbours_of_a_hole_arrive)
{
	enum {
		LENGTH = 4,
		POLLS = 500,
		POLL_US = 10000
	};
	int fd = filled_file(1, 0);

	CHECK_EQ(ftruncate(fd, 0) | ftruncate(fd, LENGTH * PAGE), 0);
	char *memory = map_pages(LENGTH, MAP_SHARED, fd);
	fill(memory + PAGE, LENGTH - 1, 1);
	CHECK_EQ(madvise(memory, LENGTH * PAGE, MADV_PAGEOUT), 0);
	CHECK_EQ(resident_pages(memory, LENGTH) | usleep(POLL_US), 0);
	CHECK_FILLED(memory, 1, 0);
	for (int poll = 0; poll < POLLS && resident_pages(memory + PAGE, 1) == 0; poll++)
		usleep(POLL_US);
	CHECK_EQ(resident_pages(memory + PAGE, 1), 1);
}
