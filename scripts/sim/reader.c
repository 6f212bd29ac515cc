/* The reader's main loop: passes over comments and titles, and hands lines to the right form. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "scripts/sim/parser.h"

bool parser_fail(struct parser *parser, const char *at, const char *format, ...)
{
	char *error = parser->reading->error;
	size_t size = sizeof parser->reading->error;
	int length =
		snprintf(error, size, "line %" PRIu64 ", column %" PRIu64 ": ", parser->text.line,
			 parser->text.column + (uint64_t)(at - parser->text.piece));
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error + length, size - (size_t)length, format, arguments);
	va_end(arguments);
	for (char *foreign = error; (foreign = strchr(foreign, TEXT_FOREIGN));)
		*foreign = '?';
	return false;
}

bool parser_emit(struct parser *parser, const struct reference *reference)
{
	struct reading *reading = parser->reading;

	if (reading->count == REFERENCES_MAX)
		return parser_fail(parser, parser->text.piece, "more than %u references",
				   REFERENCES_MAX);
	reading->count++;
	reading->take(reading->context, reference);
	return true;
}

const char *scan_number(const char *at, unsigned base, uint64_t *number)
{
	if (at[0] == '0' && (at[1] | ' ') == 'x') {
		at += 2;
		base = 16;
	}

	const char *start = at;
	for (*number = 0; base == 16 ? isxdigit(*at) : isdigit(*at); at++) {
		unsigned digit = (unsigned)(isdigit(*at) ? *at - '0' : (*at | ' ') - 'a' + 10);

		if (__builtin_mul_overflow(*number, base, number) ||
		    __builtin_add_overflow(*number, digit, number))
			return NULL;
	}
	return at == start ? NULL : at;
}

/* Valgrind's own remarks begin with its process's number: ==123== or --123--. */
static bool is_remark(const char *line)
{
	return (line[0] == '=' || line[0] == '-') && line[1] == line[0] &&
	       (isdigit(line[2]) || !line[strspn(line, "=- ")]);
}

/* Ends the piece where a comment begins. `in_comment` carries over to the rest of a long line. */
static void strip_comment(struct text *text, bool *in_comment)
{
	char *comment = strchr(text->piece, '#');

	if (comment && comment > text->piece && !isblank(comment[-1]))
		comment = NULL;
	if (text->column == 1)
		*in_comment = is_remark(text->piece);
	if (*in_comment)
		comment = text->piece;
	if (comment) {
		*comment = '\0';
		*in_comment = true;
	}
}

static bool read_piece(struct parser *parser)
{
	const char *line = skip_blanks(parser->text.piece);
	const char *binary = strchr(line, TEXT_BINARY);

	if (binary)
		return parser_fail(
			parser, binary,
			"this is not plain text; save it as text, or paste the references");
	if (!*line)
		return true;
	if (parser->read_line)
		return parser->read_line(parser, line);
	return trace_begin(parser, line) && (parser->read_line || string_begin(parser, line));
}

static bool fail_whole(struct reading *reading, const char *cause)
{
	snprintf(reading->error, sizeof reading->error, "%s", cause);
	return false;
}

bool read_references(FILE *file, struct reading *reading)
{
	struct parser parser = { .reading = reading, .base = reading->base };
	bool in_comment = false;

	text_open(&parser.text, file);
	while (text_next(&parser.text)) {
		strip_comment(&parser.text, &in_comment);
		if (!read_piece(&parser))
			return false;
	}
	if (ferror(file))
		return fail_whole(reading, strerror(errno));
	if (!string_end(&parser))
		return false;
	if (reading->count > 0)
		return true;
	return fail_whole(reading, reading->title_lines ? "there are no references, only words; "
							  "put spaces between pages, as in A B C"
							: "there are no references");
}

void reference_label(const struct reference *reference, char *text, size_t size)
{
	switch (reference->naming) {
	case PAGES_NUMBERED:
		snprintf(text, size, "%" PRIu64, reference->page);
		break;
	case PAGES_LETTERED:
		snprintf(text, size, "%c", (char)reference->page);
		break;
	case PAGES_PREFIXED:
		snprintf(text, size, "%c%" PRIu64, (char)reference->space, reference->page);
		break;
	case PAGES_HEX:
		snprintf(text, size, "0x%" PRIx64, reference->page);
		break;
	case PAGES_RECORDED:
		snprintf(text, size, "%u:0x%" PRIx64, reference->space, reference->page);
		break;
	}
}
