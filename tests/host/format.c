/* The kernel's formatting against the C library's, in every size of buffer. */
#include "lib/format.h"

#include <assert.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#define LONGEST 100

static void PRINTF_LIKE(1) compare(const char *format, ...)
{
	for (size_t size = 1; size <= LONGEST; size++) {
		char ours[LONGEST], theirs[LONGEST];
		va_list arguments;

		va_start(arguments, format);
		size_t length = format_string_list(ours, size, format, arguments);
		va_end(arguments);
		va_start(arguments, format);
		vsnprintf(theirs, size, format, arguments);
		va_end(arguments);
		assert(strcmp(ours, theirs) == 0 && length == strlen(theirs));
	}
}

int main(void)
{
	compare("%d %d %d %u", 0, INT_MIN, INT_MAX, UINT_MAX);
	compare("%lld %llu %llx %llo", LLONG_MIN, ULLONG_MAX, ULLONG_MAX, ULLONG_MAX);
	compare("%ld %zu %d", LONG_MIN, SIZE_MAX, 7);
	compare("[%5d][%-5d][%05d][%08x][%2u]", -42, -42, -42, 0xBEEFu, 12345u);
	compare("[%s][%6s][%-6s][%.2s][%*.*s][%*d]", "", "abc", "abc", "abc", 5, 1, "abc", -4, 1);
	compare("%c%3c 100%%", 'a', 'b');
	return 0;
}
