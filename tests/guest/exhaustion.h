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
