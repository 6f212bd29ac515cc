/*
 * A lab's checks.c runs the student's file on the host. It is a list of CHECK(name) { ... }, one
 * for each section of lab.ini. This header supplies main, which runs the one that its argument
 * names.
 */
#pragma once

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/event.h"
#include "lib/list.h"
#include "lib/log.h"
#include "lib/setting.h"

struct check {
	const char *name;
	void (*run)(void);
};

TABLE_DECLARE(checks, const struct check);

#define CHECK(name)                                                                                \
	static void check_##name(void);                                                            \
	static const struct check name##_check = { #name, check_##name };                          \
	TABLE_ADD(checks, name##_check);                                                           \
	static void check_##name(void)

/* Unless the condition holds, tells the student what is wrong, in printf's manner, and fails. */
#define EXPECT(condition, ...) ((condition) ? (void)0 : panic(__VA_ARGS__))

#define EXPECT_COUNT(what, actual, expected)                                                       \
	EXPECT((actual) == (expected), "%s: %ld, and not %ld", what, (long)(actual),               \
	       (long)(expected))

uint32_t checking = true;

void panic(const char *format, ...)
{
	va_list reason;

	va_start(reason, format);
	vprintf(format, reason);
	va_end(reason);
	exit(EXIT_FAILURE);
}

/* What a student prints to debug appears beside a failure. */
void log_line(const char *format, ...)
{
	va_list line;

	va_start(line, format);
	vprintf(format, line);
	va_end(line);
	putchar('\n');
}

__attribute__((visibility("default"))) int main(int argc, char **argv)
{
	setvbuf(stdout, NULL, _IOLBF, 0);
	table_for_each (check, checks) {
		if (argc == 2 && strcmp(check->name, argv[1]) == 0) {
			check->run();
			printf("passed %s\n", check->name);
			return EXIT_SUCCESS;
		}
	}
	panic("checks.c has no such check");
}
