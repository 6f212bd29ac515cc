/* Measuring what a call costs. Under --icount the clock counts instructions. */
#pragma once

#include "counted.h"
#include "pressure.h"

#include <sys/swap.h>
#include <time.h>

enum {
	PAGES = 4000,
	FAR = 4096,       /* pages apart: as many as the cache has chains */
	PER_PAGE = 3000,  /* instructions that a walk may spend on a page */
	PER_CALL = 20000, /* and a call that has next to nothing to do */
	MS = 1000000
};

static inline long long now(clockid_t clock)
{
	struct timespec time;

	CHECK_EQ(clock_gettime(clock, &time), 0);
	return time.tv_sec * 1000LL * MS + time.tv_nsec;
}

/* The instructions that this process spends on the statements. */
#define COST(...)                                                                                  \
	({                                                                                         \
		long long began = now(CLOCK_PROCESS_CPUTIME_ID);                                   \
		__VA_ARGS__;                                                                       \
		now(CLOCK_PROCESS_CPUTIME_ID) - began;                                             \
	})

#define CHECK_BELOW(amount, limit)                                                                 \
	do {                                                                                       \
		long long found = (amount), allowed = (limit);                                     \
		if (found >= allowed)                                                              \
			FAIL("%s is %lld, not below %lld", #amount, found, allowed);               \
	} while (0)

/* Brings pages of an empty file into the cache. Holes take no room on the disk. */
static inline int scatter(int fd, size_t pages, size_t stride)
{
	char byte;

	CHECK_EQ(ftruncate64(fd, (off64_t)pages * stride * PAGE), 0);
	for (size_t page = 0; page < pages; page++)
		CHECK_EQ(pread64(fd, &byte, 1, (off64_t)page * stride * PAGE), 1);
	return fd;
}
