/* When memory and swap run out, the killer sees whose memfd it is. */
#include "../../../tests/guest/exhaustion.h"

static void take_in_memfd(size_t pages)
{
	int fd = memfd_create("hoard", 0);

	CHECK_EQ(ftruncate(fd, (off_t)pages * PAGE), 0);
	fill_and_unmap(fd, pages);
}

CASE(a_memfd_counts_against_whoever_has_it_open)
{
	check_that_it_counts(take_in_memfd);
}
