/* Telling the titles and labels above a reference string from the string itself. */
#include <string.h>

#include "scripts/sim/parser.h"
#include "scripts/sim/token.h"

#define LIST_LENGTH 3 /* so many pages in a row are data, whatever stands beside them */
#define COLUMNS_MAX 6

struct census {
	int words, pages, numbers, others;
	bool like_a_row;  /* it begins with a number, or ends with an R or a W */
	const char *list; /* the first LIST_LENGTH pages in a row */
};

static struct census take_census(const struct parser *parser, const char *at)
{
	struct census census = { 0 };
	struct token token;
	const char *run = NULL;
	int brackets = 0, length = 0;

	while (token_next(&at, &token, &brackets)) {
		bool is_hex = parser->base == 16 && token_is_hex(&token);
		bool is_first = !census.words && !census.pages && !census.others;

		census.like_a_row |= is_first && token.kind == TOKEN_NUMBER;
		census.like_a_row |=
			token.length == 1 && is_mark(*token.start) && !*skip_blanks(at);
		if (token_is_and(&token))
			continue;
		if (!is_hex && (token.kind == TOKEN_WORD || token.kind == TOKEN_OTHER)) {
			census.words += token.kind == TOKEN_WORD;
			census.others += token.kind == TOKEN_OTHER;
			length = 0;
			continue;
		}
		census.pages++;
		census.numbers += token.kind == TOKEN_NUMBER;
		if (length++ == 0)
			run = token.start;
		if (length == LIST_LENGTH && !census.list)
			census.list = run;
	}
	return census;
}

/* Whether the words just before a colon announce references, as "Frames:" does not. */
static bool announces_references(const char *line, const char *colon)
{
	static const char *const signs[] = { "ref",  "string", "page",    "seq",   "trace",
					     "addr", "access", "request", "input", "follow" };
	bool announces = colon - line <= 2; /* a symbol, as in "w = 1 2 3" */

	for (const char *at = line; at < colon; at++) {
		for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
			announces |= !strncasecmp(at, signs[i], strlen(signs[i]));
		if (!strncasecmp(at, "frame", strlen("frame")) ||
		    !strncasecmp(at, "size", strlen("size")))
			announces = false;
	}
	return announces;
}

static const char *last_colon(const char *line)
{
	const char *colon = strrchr(line, ':'), *equals = strrchr(line, '=');

	return !colon || (equals && equals > colon) ? equals : colon;
}

static bool pass_label(struct parser *parser, const char **line, const char *colon,
		       const struct census *after)
{
	/* A long list after a colon is the data, in whatever language its label is. */
	if (after->pages < 2 * LIST_LENGTH &&
	    (after->pages < 2 || !announces_references(*line, colon)))
		return parser_fail(
			parser, skip_blanks(colon + 1),
			"is this part of the reference string? If so take the label away, and "
			"if not begin the line with #");
	*line = colon + 1;
	return true;
}

bool title_pass(struct parser *parser, const char **line)
{
	const char *colon = last_colon(*line);
	struct census whole = take_census(parser, *line);
	struct census after = colon ? take_census(parser, colon + 1) : (struct census){ 0 };
	bool is_time = colon && colon > *line && strchr(DIGITS, colon[-1]) && after.pages == 1;

	if (after.list || (after.pages && !after.words && !after.others && !is_time))
		return pass_label(parser, line, colon, &after);
	if (whole.list == skip_blanks(*line))
		return true;
	if (whole.words && (whole.list || whole.like_a_row))
		return parser_fail(parser, whole.list ? whole.list : *line,
				   "this line has both words and pages; put a colon "
				   "before the pages, or begin a title with #");
	if (!whole.words && (whole.pages || whole.others)) {
		if (whole.numbers >= 2 && whole.pages == parser->title_columns)
			return parser_fail(parser, *line,
					   "this looks like a table with several columns "
					   "of numbers; keep only the pages, and any R or W");
		return true;
	}
	if (whole.words) {
		bool is_table_head =
			strpbrk(*line, ",;\t") && !whole.pages && whole.words <= COLUMNS_MAX;

		parser->title_columns = is_table_head ? whole.words : 0;
		parser->reading->title_lines++;
	}
	*line = NULL;
	return true;
}
