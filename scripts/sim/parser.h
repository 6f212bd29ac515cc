/* What the parts of the reader share. */
#pragma once

#include "lib/log.h"
#include "scripts/sim/reader.h"
#include "scripts/sim/text.h"

#define DIGITS "0123456789"

struct parser {
	struct reading *reading;
	struct text text;
	bool (*read_line)(struct parser *parser, const char *at); /* NULL until the data begins */
	unsigned base;

	/* For a reference string. */
	struct reference last; /* held back, since an R or a W may follow it */
	bool has_last, last_is_marked;
	bool marks_lead;   /* R and W come before their pages */
	char waiting_mark; /* such a one, whose page has not come yet */
	int open_brackets;
	uint64_t first_line;
	uint64_t letters_seen; /* a bit for each of the 52 */
	int title_columns;     /* in the last title, if it looks like the head of a table */
};

/* Records an error at a place in the present piece, and returns false. */
bool parser_fail(struct parser *parser, const char *at, const char *format, ...) PRINTF_LIKE(3);

/* Passes a reference on. Returns false past the limit. */
bool parser_emit(struct parser *parser, const struct reference *reference);

/* Reads digits, after an optional 0x. Returns where they end, or NULL for none or too many. */
const char *scan_number(const char *at, unsigned base, uint64_t *number);

static inline const char *skip_blanks(const char *at)
{
	while (*at == ' ' || *at == '\t')
		at++;
	return at;
}

static inline bool is_mark(char letter)
{
	return (letter | ' ') == 'r' || (letter | ' ') == 'w';
}

static inline bool is_write_mark(char letter)
{
	return (letter | ' ') == 'w' || letter == '*';
}

/* traces.c: if the line begins a trace, sets read_line and reads it. Returns false on an error. */
bool trace_begin(struct parser *parser, const char *line);

/* string.c: the same for a reference string. A line that begins none is a title. */
bool string_begin(struct parser *parser, const char *line);
bool string_end(struct parser *parser);

/*
 * title.c: moves *line past a label such as "Reference string:", or sets it to NULL if the whole
 * line is a title. Returns false if it could be either title or data.
 */
bool title_pass(struct parser *parser, const char **line);
