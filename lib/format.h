/*
 * Formatting as by printf: %d %u %x %o %p %c %s and %%, with the flags - and 0, a width, a
 * precision for strings (either may be *), and the sizes l, ll and z.
 */
#pragma once

#include <stdarg.h>

#include "lib/log.h"
#include "lib/types.h"

/* Hands each character of the result to `put`. */
void format_each(void (*put)(void *context, char character), void *context, const char *format,
		 va_list arguments);

/*
 * Stores as much as fits, with a NUL unless `size` is 0. Unlike snprintf it returns the length
 * that was stored, so `at += format_string(text + at, size - at, ...)` is always safe.
 */
size_t format_string(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3);
size_t format_string_list(char *text, size_t size, const char *format, va_list arguments);
