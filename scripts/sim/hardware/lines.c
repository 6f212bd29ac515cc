/* Passing over what surrounds a typed list. */
#include "scripts/sim/hardware/lines.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

static const char *skip_numbering(const char *line)
{
	size_t length = isalpha(*line) ? 1 : strspn(line, DIGITS);
	const char *mark = line + length;

	if (length > 0 && (*mark == '.' || *mark == ')') && isblank(mark[1]) &&
	    *skip_blanks(mark + 1))
		return skip_blanks(mark + 1);
	return line;
}

/* Such as #N/A or #REF!, which would pass for a comment. */
static bool is_spreadsheet_error(const char *at)
{
	size_t length = *at ? strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") : 0;

	return length > 0 && at[1 + length] && strchr("/!?", at[1 + length]);
}

bool lines_read(struct parser *parser, FILE *file, bool (*is_data)(const char *line))
{
	struct text *text = &parser->text;
	bool begun = false;

	text_open(text, file);
	while (text_next(text)) {
		const char *binary = strchr(text->piece, TEXT_BINARY);

		if (binary)
			return parser_fail(parser, binary,
					   "this is not plain text; save it as text");
		if (text->unfinished)
			return parser_fail(parser, text->piece, "a line has at most %d characters",
					   TEXT_PIECE - 1);

		char *comment = text->piece + strcspn(text->piece, "#");
		if (is_spreadsheet_error(comment))
			return parser_fail(parser, comment,
					   "this is a spreadsheet's error, not a number");
		*comment = '\0';

		const char *line = skip_numbering(skip_blanks(text->piece));
		begun |= strpbrk(line, DIGITS) || is_data(line);
		parser->reading->title_lines += !begun && *line;
		if (begun && !parser->read_line(parser, line))
			return false;
	}
	return !ferror(file) || parser_fail(parser, text->piece, "%s", strerror(errno));
}
