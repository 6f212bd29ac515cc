/* Exact mode, called in ways that /bin/exact never would. */
#include "../../../tests/guest/pressure.h"

#include "../calls.h"

enum {
	PAGES = 8
};

static long begin(void *memory, uint32_t pages, const char *policy, uint32_t frames)
{
	struct exact_request request = { (uintptr_t)memory, pages, "", "global", frames, 1, 1, 1 };

	strcpy(request.replace, policy);
	return syscall(SYS_exact, EXACT_BEGIN, &request);
}

static long step(void)
{
	return syscall(SYS_exact, EXACT_STEP, EXACT_NEVER, NULL);
}

static volatile char *watched_pages(uint32_t frames)
{
	char *memory = filled_pages(PAGES, 1);

	CHECK_EQ(begin(memory, PAGES, "lru", frames), 0);
	return memory;
}

CASE(a_bad_request_is_refused)
{
	char *memory = filled_pages(PAGES, 1);

	CHECK_ERRNO(begin(memory, PAGES, "best", 3), EINVAL);
	CHECK_ERRNO(begin(memory, PAGES, "lru", 0), EINVAL);
	CHECK_ERRNO(begin(memory + 1, PAGES, "lru", 3), EINVAL);
	CHECK_ERRNO(begin((void *)0xBFFFF000, 2, "lru", 3), EINVAL);
	CHECK_ERRNO(begin(memory, 1u << 20, "lru", 3), EINVAL);
	CHECK_ERRNO(begin(memory, ram_pages() / 2, "lru", 3), ENOMEM);
	CHECK_ERRNO(syscall(SYS_exact, EXACT_BEGIN, NULL), EFAULT);
	CHECK_ERRNO(syscall(SYS_exact, EXACT_END, 0, NULL), EINVAL);
	CHECK_ERRNO(step(), EINVAL);
}

CASE(a_victim_leaves_memory_and_a_hit_reads_nothing)
{
	volatile char *memory = watched_pages(2);

	for (int page = 0; page < 3; page++) {
		memory[page * PAGE] = 1;
		CHECK(step() > 0);
	}
	CHECK_EQ(resident_pages((void *)memory, 1), 0);
	CHECK_EQ(resident_pages((void *)memory, PAGES), 2);

	long major = faults(true), minor = faults(false);
	memory[2 * PAGE] = 2;
	CHECK(faults(true) == major && faults(false) > minor);
}

CASE(one_process_at_a_time_and_until_it_exits)
{
	JOIN(SPAWN(watched_pages(2)[0] = 1));

	volatile char *memory = watched_pages(2);
	JOIN(SPAWN(CHECK_ERRNO(begin((void *)memory, PAGES, "lru", 2), EBUSY);
		   CHECK_ERRNO(step(), EINVAL); CHECK_FILLED((void *)memory, PAGES, 1)));
}

CASE(an_access_across_two_pages_ends_the_mode_and_finishes)
{
	volatile char *memory = watched_pages(1);

	(void)*(volatile uint32_t *)(memory + PAGE - 2);
	CHECK_ERRNO(step(), EINVAL);
	CHECK_FILLED((void *)memory, PAGES, 1);
}

CASE(the_range_may_vanish)
{
	volatile char *memory = watched_pages(2);

	memory[0] = 1;
	CHECK(step() > 0);
	memory[PAGE] = 1;
	CHECK_EQ(munmap((void *)memory, PAGES * PAGE), 0);
	CHECK_ERRNO(step(), EINVAL);
	CHECK(syscall(SYS_exact, EXACT_END, 0, NULL) > 0);
}
