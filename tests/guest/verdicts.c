/* One case for each way to end, for tests/test_guest_cases.py. */
#include "pressure.h"

CASE(passes)
{
	CHECK(getpid() > 0);
}

CASE(is_skipped)
{
	SKIP("not on this machine");
	FAIL("it went on");
}

CASE(needs_more_than_8_mib)
{
	if (ram_pages() * PAGE <= 8 << 20)
		SKIP("too little RAM");
}

CASE(fails)
{
	CHECK(getpid() < 0);
}
