/* Load control counts a memfd that several jobs map as one. */
#include "../../../tests/guest/workers.h"

CASE(a_memfd_counts_once)
{
	int fd = memfd_create("table", 0);

	CHECK_EQ(ftruncate(fd, table_pages() * PAGE), 0);
	check_that_workers_fit(MAP_SHARED, fd);
}
