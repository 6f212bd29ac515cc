/*
 * Named test cases for programs that run in the guest. A program is a list of CASE(name) { ... };
 * this header supplies main, which runs every case, or those named as arguments, each in a child of
 * its own. It prints "ok NAME", "skip NAME" or "FAIL NAME" after whatever the case had to say.
 *
 * Include it first. tests/guest_cases.py makes a test of each case; pressure.h makes memory scarce.
 */
#pragma once

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
	STATUS_SKIPPED = 77
};

struct test_case {
	const char *name;
	void (*run)(void);
	struct test_case *next;
};

static struct test_case *first_case, **last_case __attribute__((unused)) = &first_case;

/* A program may set this, to say what it was doing when a check failed. */
static void (*before_failing)(void);

#define CASE(name)                                                                                 \
	static void case_##name(void);                                                             \
	__attribute__((constructor)) static void register_##name(void)                             \
	{                                                                                          \
		static struct test_case entry = { #name, case_##name, NULL };                      \
		*last_case = &entry;                                                               \
		last_case = &entry.next;                                                           \
	}                                                                                          \
	static void case_##name(void)

/* Says where and why, and ends the calling process with status 1. */
#define FAIL(...) check_fail(__FILE_NAME__, __LINE__, __VA_ARGS__)

/* Ends a case that cannot check its subject on this machine. Only its own process may say so. */
#define SKIP(why) (dprintf(STDOUT_FILENO, "%s\n", why), _exit(STATUS_SKIPPED))

#define CHECK(condition) ((condition) ? (void)0 : FAIL("%s (errno %d)", #condition, errno))

#define CHECK_EQ(actual, expected)                                                                 \
	check_equal(__FILE_NAME__, __LINE__, #actual, (long long)(actual), (long long)(expected))

/* The call must return -1 (or MAP_FAILED) and set errno to the given error. */
#define CHECK_ERRNO(call, error)                                                                   \
	do {                                                                                       \
		errno = 0;                                                                         \
		check_equal(__FILE_NAME__, __LINE__, #call, (long)(call), -1);                     \
		check_equal(__FILE_NAME__, __LINE__, "errno after " #call, errno, error);          \
	} while (0)

/* Runs the statements in a new process, which then exits with 0. Evaluates to its id. */
#define SPAWN(...)                                                                                 \
	({                                                                                         \
		pid_t spawned = fork();                                                            \
		CHECK(spawned >= 0);                                                               \
		if (spawned == 0) {                                                                \
			__VA_ARGS__;                                                               \
			_exit(0);                                                                  \
		}                                                                                  \
		spawned;                                                                           \
	})

/* Waits for the child, which must exit with 0. */
#define JOIN(child) CHECK_EQ(status_of(child), 0)

/* The statements, run in a child, must get it killed by the signal. */
#define CHECK_KILLED(signal, ...) CHECK_EQ(status_of(SPAWN(__VA_ARGS__)), 128 + (signal))

__attribute__((noreturn, format(printf, 3, 4))) static inline void
check_fail(const char *file, int line, const char *format, ...)
{
	char reason[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reason, sizeof reason, format, arguments);
	va_end(arguments);
	if (before_failing)
		before_failing();
	dprintf(STDOUT_FILENO, "%s:%d: %s\n", file, line, reason);
	_exit(1);
}

static inline void check_equal(const char *file, int line, const char *what, long long actual,
			       long long expected)
{
	if (actual != expected)
		check_fail(file, line, "%s is %lld (%#llx), not %lld (%#llx); errno %d", what,
			   actual, actual, expected, expected, errno);
}

/* Waits for the child. Returns its status as a shell gives it: 128+N after signal N. */
static inline int status_of(pid_t child)
{
	int status;

	while (waitpid(child, &status, 0) != child)
		CHECK(errno == EINTR);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

#ifndef CHECK_WITHOUT_MAIN
static inline bool case_is_chosen(const struct test_case *test, char **names)
{
	for (char **name = names; *name; name++)
		if (strcmp(*name, test->name) == 0)
			return true;
	return !names[0];
}

int main(int argc, char **argv)
{
	int ran = 0, failed = 0;

	setvbuf(stdout, NULL, _IONBF, 0);
	for (struct test_case *test = first_case; test; test = test->next) {
		if (!case_is_chosen(test, argv + 1))
			continue;
		int status = status_of(SPAWN(test->run()));
		ran++;
		if (status == 0 || status == STATUS_SKIPPED) {
			printf("%s %s\n", status ? "skip" : "ok", test->name);
			continue;
		}
		if (status > 1)
			printf("the case ended with status %d\n", status);
		printf("FAIL %s\n", test->name);
		failed++;
	}
	if (ran < argc - 1)
		printf("%s: some of those cases do not exist\n", argv[0]);
	return failed > 0 || ran < argc - 1;
}
#endif
