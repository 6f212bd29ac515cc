/* Repeats an action, failing each of its allocations in turn. */
#pragma once

#include "pressure.h"

enum {
	PAGES = 4,
	SETTING_FD = 20,
	TABLE_SPAN = 4 << 20,
	/* How a child ends. */
	UNTOUCHED = 10, /* there was no Nth allocation */
	SURVIVED,
	KILLED = 128 + SIGKILL,
	LIBC_GAVE_UP = 127, /* a new program whose start-up code got ENOMEM, and said so */
};

/* True if the call worked. If it did not, it must have said why. */
#define WORKS(condition)                                                                           \
	((condition) || (CHECK(errno == ENOMEM || errno == EAGAIN || errno == ENFILE), false))

static char *memory;

static inline void fail_allocation(int nth)
{
	char text[16];
	int length = sprintf(text, "%d", nth);

	CHECK_EQ(pwrite(SETTING_FD, text, length, 0), length);
}

/* The setting counts down, so it is still above 0 if the action did not reach the Nth. */
static inline _Noreturn void finish(void)
{
	char left = '0';

	if (WORKS(pread(SETTING_FD, &left, 1, 0) == 1))
		fail_allocation(0);
	_exit(left == '0' ? SURVIVED : UNTOUCHED);
}

__attribute__((constructor)) static void finish_after_exec(void)
{
	if (getenv("FINISH"))
		finish();
}

static inline void sweep(void (*prepare)(void), void (*act)(void))
{
	int nth = 0, status;

	CHECK_EQ(dup2(open("/proc/sys/vm/fail_alloc", O_RDWR), SETTING_FD), SETTING_FD);
	do {
		nth++;
		status = status_of(SPAWN(prepare(); fail_allocation(nth); act(); finish()));
		if (status != UNTOUCHED && status != SURVIVED && status != KILLED &&
		    status != LIBC_GAVE_UP)
			FAIL("failing allocation %d gave status %d", nth, status);
	} while (status != UNTOUCHED);
	printf("%d allocations failed in turn\n", nth - 1);
	CHECK(nth > 1);
}

static inline void prepare_memory(void)
{
	memory = filled_pages(PAGES, 7);
}
