/* With frames to spare, an evicted page stays on its list, and a fault takes it back unread. */
#include "pressure.h"

enum {
	PAGES = 64,
	WRITE_US = 200000
};

static void evict_and_touch(useconds_t pause)
{
	char *memory = filled_pages(PAGES, 1);

	CHECK_FILLED(memory, PAGES, 1);
	CHECK_EQ(madvise(memory, PAGES * PAGE, MADV_PAGEOUT), 0);
	usleep(pause);
	long major = faults(true), minor = faults(false);
	CHECK_FILLED(memory, PAGES, 1);
	CHECK_EQ(faults(true), major);
	CHECK(faults(false) > minor);
}

CASE(before_it_is_written)
{
	evict_and_touch(0);
}

CASE(after_it_is_written)
{
	evict_and_touch(WRITE_US);
}
