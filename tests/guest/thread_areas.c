/* The segments that the C library keeps its thread-local data in. */
#include "check.h"

#include <asm/ldt.h>
#include <sys/syscall.h>

CASE(thread_areas_run_out_and_read_back)
{
	struct user_desc second = { -1, 0x12345678, 0xABCDD, .seg_32bit = 1 };
	struct user_desc third = second, fourth = second;

	CHECK_EQ(syscall(SYS_set_thread_area, &second), 0);
	CHECK_EQ(syscall(SYS_set_thread_area, &third), 0);
	CHECK_ERRNO(syscall(SYS_set_thread_area, &fourth), ESRCH);

	struct user_desc found = { .entry_number = second.entry_number };
	CHECK_EQ(syscall(SYS_get_thread_area, &found), 0);
	CHECK(found.base_addr == second.base_addr && found.limit == second.limit &&
	      found.seg_32bit);
}
