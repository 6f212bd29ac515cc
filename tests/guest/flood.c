/*
 * flood KIND PROCESSES: that many processes each take one kind of thing until they are refused.
 * Prints the first refusal and exits, but leaves them holding what they took.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
	PAGE = 4096,
};

static void *map(size_t size, int protection, int sharing)
{
	return mmap(NULL, size, protection, sharing | MAP_ANONYMOUS, -1, 0);
}

/* Parent and child both go on forking. */
static bool take_process(int count)
{
	return fork() >= 0;
}

static bool take_lock(int count)
{
	return mlock(map(4 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE), 4 * PAGE) == 0;
}

/* Neighbours differ, so that they cannot be merged. */
static bool take_mapping(int count)
{
	return map(PAGE, count % 2 ? PROT_READ : PROT_NONE, MAP_PRIVATE) != MAP_FAILED;
}

static bool take_shared(int count)
{
	return map(PAGE, PROT_READ, MAP_SHARED) != MAP_FAILED;
}

static bool take_pipe(int count)
{
	static char bytes[16 * PAGE];
	int ends[2];

	return pipe2(ends, O_NONBLOCK) == 0 && write(ends[1], bytes, sizeof bytes) > 0;
}

static bool take_file(int count)
{
	return open(count % 2 ? "/proc/meminfo" : "/bin/init", O_RDONLY) >= 0;
}

/* Each mapping keeps an inode in memory, and no descriptor. */
static bool take_inode(int count)
{
	int fd = mkstemp((char[]){ "/tmp/floodXXXXXX" });

	return fd >= 0 && mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, fd, 0) != MAP_FAILED &&
	       close(fd) == 0;
}

/* A bomb whose members leak. */
static bool take_process_and_memory(int count)
{
	char *memory = malloc(10 * PAGE);

	for (size_t page = 0; memory && page < 10; page++)
		((volatile char *)memory)[page * PAGE] = 1;
	return fork() >= 0;
}

static const struct kind {
	const char *name;
	bool (*take)(int count);
} kinds[] = {
	{ "processes", take_process },
	{ "locks", take_lock },
	{ "mappings", take_mapping },
	{ "shared", take_shared },
	{ "pipes", take_pipe },
	{ "files", take_file },
	{ "inodes", take_inode },
	{ "hungry", take_process_and_memory },
#ifdef EXTRA_KIND
	{ EXTRA_KIND },
#endif
	{ NULL, NULL },
};

struct refusal {
	int count, error;
};

/* A fork bomb never rests: it takes every place that comes free. */
static _Noreturn void flood(const struct kind *kind, int report)
{
	struct refusal refusal = { 0 };

	while (kind->take(refusal.count))
		refusal.count++;
	refusal.error = errno;
	if (write(report, &refusal, sizeof refusal) < 0 || close(report) != 0)
		_exit(1);
	for (;;)
		kind->take == take_process || kind->take == take_process_and_memory ? kind->take(1)
										    : pause();
}

int main(int argc, char **argv)
{
	const struct kind *kind = kinds;
	struct refusal first, other;
	int report[2];

	while (argc == 3 && kind->name && strcmp(kind->name, argv[1]) != 0)
		kind++;
	if (argc != 3 || !kind->name || pipe(report) != 0)
		return 2;
	for (int i = atoi(argv[2]); i > 0; i--)
		if (fork() == 0)
			flood(kind, report[1]);
	close(report[1]);
	if (read(report[0], &first, sizeof first) != sizeof first)
		return 1;
	while (read(report[0], &other, sizeof other) > 0)
		continue;
	printf("%s after %d\n", strerrorname_np(first.error), first.count);
	return 0;
}
