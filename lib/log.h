/*
 * The kernel's log (drivers/log.c), and what to do when the impossible happens (kernel/panic.c).
 * None of this sleeps.
 */
#pragma once

/* The exit status after a panic, or a failure to start. */
#define STATUS_KERNEL_FAILED 125

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Writes one line to the log. */
void log_line(const char *format, ...) PRINTF_LIKE(1);

/* Writes one line that the user should see, such as why a process was killed. */
void log_notice(const char *format, ...) PRINTF_LIKE(1);

/* Writes one line of why the kernel is about to stop. */
void log_last_words(const char *format, ...) PRINTF_LIKE(1);

/* Says why the kernel will not start with the settings that it was given, and stops. */
_Noreturn void log_refusal(const char *why);

/* Reports the exit status, and turns the machine off. */
_Noreturn void log_exit(int status);

/* Prints the reason and a backtrace, and stops the machine. */
_Noreturn void panic(const char *format, ...) PRINTF_LIKE(1);

#define ASSERT(condition)                                                                          \
	do {                                                                                       \
		if (__builtin_expect(!(condition), 0))                                             \
			panic("%s:%d: %s is false", __FILE__, __LINE__, #condition);               \
	} while (0)
