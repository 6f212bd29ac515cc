/* For tests of load control: jobs that keep memory in use, and what /proc says of them. */
#pragma once

#include "pressure.h"
#include "vmstat.h"

enum {
	POLL_US = 20000,
	SETTLING_LAPS = 60 /* of a tick each: by then a job that naps is no longer spared */
};

static inline void set(const char *name, const char *value)
{
	char path[64];

	snprintf(path, sizeof path, "/proc/sys/vm/%s", name);
	int fd = open(path, O_WRONLY);
	CHECK_EQ(write(fd, value, strlen(value)), strlen(value));
	close(fd);
}

/* Returns the text, which the next call overwrites. */
static inline char *read_file(const char *path)
{
	static char text[PAGE];
	int fd = open(path, O_RDONLY);
	ssize_t size = read(fd, text, sizeof text - 1);

	CHECK(size > 0);
	text[size] = '\0';
	close(fd);
	return text;
}

static inline const char *status_path(pid_t job)
{
	static char path[sizeof "/proc/-2147483648/status"];

	snprintf(path, sizeof path, "/proc/%d/status", job);
	return path;
}

static inline bool is_suspended(pid_t job)
{
	return strstr(read_file(status_path(job)), "(suspended)");
}

static inline long own_suspensions(void)
{
	struct rusage usage;

	CHECK_EQ(getrusage(RUSAGE_SELF, &usage), 0);
	return usage.ru_nswap;
}

/* One of the sizes in /proc/PID/status, such as "WorkingSet:". */
static inline size_t pages_of(pid_t job, const char *label)
{
	return proc_number(status_path(job), label) * 1024 / PAGE;
}

/* A job that has this many pages in use fits alone, and not beside another. */
static inline size_t job_pages(void)
{
	return ram_pages() * 6 / 10;
}

static inline void read_pages(const volatile char *memory, size_t pages)
{
	for (size_t page = 0; page < pages; page++)
		(void)memory[page * PAGE];
}

static inline void visit_at_random(volatile char *memory, size_t pages, int visits)
{
	for (int i = 0; i < visits; i++)
		memory[random() % pages * PAGE]++;
}

/* If the count never moves, the test's time-out says so. */
static inline void await_more(const volatile uint32_t *count, uint32_t more)
{
	for (uint32_t seen = *count; *count - seen < more;)
		usleep(POLL_US);
}
