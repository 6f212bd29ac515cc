/* Reading pairs. A table of three columns is refused, not regrouped in twos. */
#include "scripts/sim/hardware/pairs.h"

#include <string.h>

#include "scripts/sim/command.h"
#include "scripts/sim/hardware/lines.h"
#include "scripts/sim/hardware/size.h"

#define BETWEEN_PAIRS " \t,;\"()<>[]{}`"

static const char *scan_member(const char *at, uint64_t *number)
{
	uint64_t unit = 1;

	return scan_size(at, &unit, number);
}

/* Returns where the second number should begin. `joined` says whether a sign stood between. */
static const char *skip_joint(const char *at, bool *joined)
{
	at += strspn(at, " \t\"");

	size_t length = !strncmp(at, "->", 2) ? 2 : *at && strchr(":,;=|", *at);
	*joined = length > 0;
	return at + length + strspn(at + length, " \t\"");
}

/* Returns where the pair ends, or NULL. */
static const char *scan_pair(const char *at, bool first_on_line, struct pair *pair)
{
	bool joined;

	if (!(at = scan_member(at, &pair->first)))
		return NULL;
	at = skip_joint(at, &joined);
	pair->missing = *at == '-';
	at = pair->missing ? at + 1 : scan_member(at, &pair->second);
	if (!at || (*at && !strchr(BETWEEN_PAIRS, *at)))
		return NULL;
	return joined || (first_on_line && !at[strspn(at, BETWEEN_PAIRS)]) ? at : NULL;
}

/* Whether the line is a table's head that begins with the column that should come second. */
static bool is_reversed_head(const char *line)
{
	static const char *const seconds[] = { "offset", "frame", "length", "limit", "size" };
	bool reversed = false;

	line += strspn(line, BETWEEN_PAIRS);
	for (size_t i = 0; i < ARRAY_SIZE(seconds); i++)
		reversed |= !strncasecmp(line, seconds[i], strlen(seconds[i]));
	return reversed;
}

static bool read_pairs(struct parser *parser, const char *at)
{
	struct pairs *pairs = container_of(parser->reading, struct pairs, reading);

	if (is_reversed_head(at))
		return parser_fail(parser, at, "this column must come second");
	for (bool first = true; *(at += strspn(at, BETWEEN_PAIRS)); first = false) {
		struct pair pair = { 0 };
		const char *end = scan_pair(at, first, &pair);

		if (!end)
			return parser_fail(parser, at, "expected two whole numbers, as in 2:430");
		if (pairs->count == PAIRS_MAX)
			return parser_fail(parser, at, "there are more than %u pairs", PAIRS_MAX);
		GROW(pairs->at, pairs->capacity, pairs->count);
		pairs->at[pairs->count++] = pair;
		at = end;
	}
	return true;
}

bool pairs_read(FILE *file, struct pairs *pairs)
{
	struct parser parser = { .reading = &pairs->reading, .read_line = read_pairs };

	if (!lines_read(&parser, file, is_reversed_head))
		return false;
	if (pairs->count == 0)
		strcpy(pairs->reading.error, "there are no pairs of numbers, such as 2:430");
	return pairs->count > 0;
}

struct pairs pairs_parameter(const char *name, const char *value)
{
	struct pairs pairs = { 0 };
	FILE *file = value && *value ? fmemopen((void *)value, strlen(value), "r") : NULL;

	if (!file)
		refuse_call("--%s needs pairs of numbers, such as 2:430", name);
	if (!pairs_read(file, &pairs))
		refuse_call("--%s: %s", name, pairs.reading.error);
	fclose(file);
	return pairs;
}
