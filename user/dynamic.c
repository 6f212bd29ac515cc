/*
 * Dynamic linking. This is the one program here that is built without -static. It starts copies of
 * itself one by one, and after each shows how the C library's frames are divided among them all.
 */
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "user/lib/argument.h"
#include "user/lib/launch.h"

#define LIBRARY    "/lib/libc.so.6"
#define AS_A_COPY  "--copy"
#define COPIES_MAX 20

/* In KiB, over all of one process's mappings of the library. */
struct share {
	long resident;
	long shared;       /* in frames that another process maps too */
	long written;      /* its own copies: relocations and variables */
	long proportional; /* with each frame divided among those who map it */
};

static void add_field(long *total, const char *line, const char *field)
{
	if (strncmp(line, field, strlen(field)) == 0)
		*total += strtol(line + strlen(field), NULL, 10);
}

static struct share measure(void)
{
	FILE *regions = fopen("/proc/self/smaps", "r");
	struct share share = { 0 };
	bool in_library = false;
	char line[256];

	if (!regions)
		launch_fail("dynamic", "cannot read /proc/self/smaps", EXIT_FAILURE);
	while (fgets(line, sizeof line, regions)) {
		if (line[strspn(line, "0123456789abcdef")] == '-') /* a region's first line */
			in_library = strstr(line, LIBRARY) != NULL;
		if (!in_library)
			continue;
		add_field(&share.resident, line, "Rss:");
		add_field(&share.shared, line, "Shared_Clean:");
		add_field(&share.written, line, "Private_Dirty:");
		add_field(&share.proportional, line, "Pss:");
	}
	fclose(regions);
	return share;
}

/* The copy is a new program, not a fork, so all that it shares comes through the page cache. */
static pid_t start_copy(void)
{
	char *words[] = { "dynamic", AS_A_COPY, NULL };
	pid_t copy;

	int error = posix_spawn(&copy, "/proc/self/exe", NULL, NULL, words, environ);
	if (error)
		launch_fail("dynamic", strerror(error), EXIT_FAILURE);
	waitpid(copy, NULL, WUNTRACED);
	return copy;
}

int main(int argc, char **argv)
{
	if (argc == 2 && strcmp(argv[1], AS_A_COPY) == 0) {
		measure(); /* so as to use the same parts of the library */
		return raise(SIGSTOP);
	}
	argument_limit(argc, argv, 1, "dynamic [COPIES]");
	int count = argument_next(&argv, "COPIES", 4, COPIES_MAX);
	pid_t copies[COPIES_MAX];

	printf("KiB of " LIBRARY " in the first process\n");
	printf("processes  resident  shared  written  proportional\n");
	for (int i = 0; i <= count; i++) {
		struct share share = measure();
		printf("%9d %9ld %7ld %8ld %13ld\n", i + 1, share.resident, share.shared,
		       share.written, share.proportional);
		if (i < count)
			copies[i] = start_copy();
	}
	for (int i = 0; i < count; i++) {
		kill(copies[i], SIGCONT);
		waitpid(copies[i], NULL, 0);
	}
	return 0;
}
