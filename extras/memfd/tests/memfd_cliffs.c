/* What a memfd costs. Run under --icount, with 64 MiB and check=off. */
#include "../../../tests/guest/cliffs.h"

CASE(dropping_a_memfds_scattered_pages_takes_linear_time)
{
	int memory = scatter(memfd_create("scattered", 0), PAGES, 100);

	CHECK_BELOW(COST(CHECK_EQ(ftruncate(memory, 0), 0)), PAGES * PER_PAGE);
}
