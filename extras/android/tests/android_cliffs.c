/* What purging costs. Run under --icount, with 64 MiB and check=off. */
#include "../../../tests/guest/cliffs.h"
#include "android.h"

CASE(purging_does_not_visit_the_slots_beyond_its_range)
{
	size_t ranges = 200, pages = 100000;
	int fd = ashmem_create(pages);
	char *memory = map_pages(pages, MAP_SHARED, fd);

	for (size_t page = 0; page < pages; page += 1000)
		memory[page * PAGE] = 1;
	CHECK_EQ(madvise(memory + (pages - 1000) * PAGE, PAGE, MADV_PAGEOUT), 0);
	for (size_t range = 0; range < ranges; range++)
		CHECK_EQ(ashmem_control(fd, ASHMEM_UNPIN, 2 * range, 1), 0);
	CHECK_BELOW(COST(CHECK(ioctl(fd, ASHMEM_PURGE_ALL_CACHES, 0) > 0)), ranges * PER_CALL);
}
