/* Reading and writing sizes. */
#include "scripts/sim/hardware/size.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "scripts/sim/parser.h"

#define PREFIXES     "KMGT"
#define DECIMALS_MAX 1000000000u /* as a divisor */

static bool is_one_of(const char *at, const char *end, const char *const *words)
{
	size_t length = (size_t)(end - at);

	while (*words && (strlen(*words) != length || strncasecmp(at, *words, length) != 0))
		words++;
	return *words;
}

uint64_t scan_unit(const char *at, const char **end)
{
	static const char *const endings[] = { "b", "byte", "bytes", "", "ib", NULL };
	static const char *const bytes[] = { "b", "byte", "bytes", NULL };

	for (*end = at; isalnum(**end) || **end == '_';)
		++*end;
	if (*end == at)
		return 0;

	const char *prefix = strchr(PREFIXES, toupper(*at));
	if (prefix && is_one_of(at + 1, *end, endings))
		return 1ull << 10 * (prefix - PREFIXES + 1);
	return is_one_of(at, *end, bytes);
}

const char *scan_size(const char *at, uint64_t *unit, uint64_t *size)
{
	uint64_t divisor = 1;

	if (!(at = scan_number(at, 10, size)))
		return NULL;
	if (*at == '.' && isdigit(at[1])) {
		for (at++; isdigit(*at); at++, divisor *= 10) {
			if (divisor == DECIMALS_MAX || *size >= UINT64_MAX / 10)
				return NULL;
			*size = *size * 10 + (uint64_t)(*at - '0');
		}
	}

	const char *end;
	uint64_t written = scan_unit(skip_blanks(at), &end);
	if (__builtin_mul_overflow(*size, written ? written : *unit, size) || *size % divisor)
		return NULL;
	*size /= divisor;
	*unit = written;
	return written ? end : at;
}

struct size_text size_text(uint64_t size)
{
	static const char *const names[] = { "", "K", "M", "G", "T" };
	struct size_text shown;
	size_t power = 0;

	for (; size > 0 && size % KIB == 0 && power + 1 < ARRAY_SIZE(names); power++)
		size /= KIB;
	snprintf(shown.text, sizeof shown.text, "%" PRIu64 "%s", size, names[power]);
	return shown;
}
