/* The kernel's log, and what to do when the impossible happens. None of this sleeps. */
#pragma once

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Writes one line to the log. */
void log_line(const char *format, ...) PRINTF_LIKE(1);

/* Writes one line that the user should see, such as why a process was killed. */
void log_notice(const char *format, ...) PRINTF_LIKE(1);

/* Prints the reason and a backtrace, and stops the machine. */
_Noreturn void panic(const char *format, ...) PRINTF_LIKE(1);

#define ASSERT(condition)                                                                          \
	do {                                                                                       \
		if (__builtin_expect(!(condition), 0))                                             \
			panic("%s:%d: %s is false", __FILE__, __LINE__, #condition);               \
	} while (0)
