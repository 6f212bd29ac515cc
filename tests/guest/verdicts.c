/* One case for each way to end, for tests/test_guest_cases.py. */
#include "check.h"

CASE(passes)
{
	CHECK(getpid() > 0);
}

CASE(is_skipped)
{
	SKIP("not on this machine");
	FAIL("it went on");
}

CASE(fails)
{
	CHECK(getpid() < 0);
}
