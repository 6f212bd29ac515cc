/* Hogs and bystanders, for the cases in which memory and swap run out. */
#pragma once

#include "pressure.h"

#include <sys/prctl.h>

static inline void tell_kernel(const char *name, int value)
{
	char path[64];

	sprintf(path, "/proc/self/%s", name);
	int fd = open(path, O_WRONLY);
	CHECK(dprintf(fd, "%d\n", value) > 0);
	close(fd);
}

/* RAM and swap together. */
static inline size_t capacity(void)
{
	struct sysinfo info;

	CHECK_EQ(sysinfo(&info), 0);
	return (uint64_t)(info.totalram + info.totalswap) * info.mem_unit / PAGE;
}

static inline void grow_for_ever(void)
{
	prctl(PR_SET_NAME, "hog");
	for (;;)
		filled_pages(16, 1);
}

/* A stopped child with so many hundredths of the capacity, which it checks when it is continued. */
static inline pid_t start_holder(int percent, int score_adjustment)
{
	size_t pages = capacity() * percent / 100;
	pid_t holder = SPAWN(tell_kernel("oom_score_adj", score_adjustment);
			     char *memory = filled_pages(pages, percent); raise(SIGSTOP);
			     CHECK_FILLED(memory, pages, percent));

	CHECK_EQ(waitpid(holder, NULL, WUNTRACED), holder);
	return holder;
}

static inline int finish_holder(pid_t holder)
{
	CHECK_EQ(kill(holder, SIGCONT), 0);
	return status_of(holder);
}

/* The child takes 60% in its own way and stops. It must die, and not the two smaller ones. */
static inline void check_that_it_counts(void (*take)(size_t pages))
{
	pid_t bystander = start_holder(10, 0);
	pid_t large = SPAWN(take(capacity() * 60 / 100); raise(SIGSTOP));

	CHECK_EQ(waitpid(large, NULL, WUNTRACED), large);
	JOIN(SPAWN(filled_pages(capacity() * 35 / 100, 1)));
	CHECK_EQ(finish_holder(large), 128 + SIGKILL);
	CHECK_EQ(finish_holder(bystander), 0);
}

static inline void fill_and_unmap(int fd, size_t pages)
{
	char *memory = map_pages(pages, MAP_SHARED, fd);

	fill(memory, pages, 1);
	CHECK_EQ(munmap(memory, pages * PAGE), 0);
}
