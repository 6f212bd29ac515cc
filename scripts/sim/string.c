/*
 * Reference strings: pages or addresses between any separators, with writes marked as 3w, 3*, 3 W
 * or W3. Where two readings are possible it stops and says so, since a wrong table looks right.
 */
#include <ctype.h>
#include <string.h>

#include "scripts/sim/parser.h"
#include "scripts/sim/token.h"

#define QUOTED_MAX   24
#define RUN_TOGETHER 1000000 /* a string of one page above this was typed without spaces */

static bool refuse(struct parser *parser, const struct token *token, const char *cause)
{
	return parser_fail(parser, token->start, "'%.*s' %s", MIN(token->length, QUOTED_MAX),
			   token->start, cause);
}

static bool read_number(struct parser *parser, const struct token *token, const char *digits,
			struct reference *reference)
{
	uint64_t page_size = parser->reading->page_size;
	const char *end =
		scan_number(digits, parser->base ? parser->base : 10, &reference->address);
	bool prefixed = digits[0] == '0' && (digits[1] | ' ') == 'x';

	if (!end)
		return refuse(parser, token, "does not fit in 64 bits; are spaces missing?");
	if (!page_size && !parser->base && digits[0] == '0' && end - digits > 2)
		return refuse(parser, token,
			      "looks like an address: give --page-size, which is 1 if "
			      "these are page numbers");
	reference->page = page_size ? reference->address / page_size : reference->address;
	reference->naming = prefixed || parser->base == 16 ? PAGES_HEX : PAGES_NUMBERED;
	return true;
}

static uint64_t letter_bit(int letter)
{
	return 1ull << (letter - 'A');
}

static bool read_name(struct parser *parser, const struct token *token, struct reference *reference)
{
	int letter = (unsigned char)*token->start;

	if (parser->reading->page_size)
		return refuse(parser, token, "is no decimal address; for hex, give --base 16");
	if (parser->letters_seen & letter_bit(letter ^ ' '))
		return refuse(parser, token,
			      "also appears in the other case; use one case throughout");
	parser->letters_seen |= letter_bit(letter);

	if (token->kind == TOKEN_LETTER) {
		reference->naming = PAGES_LETTERED;
		reference->page = (uint64_t)letter;
	} else {
		reference->naming = PAGES_PREFIXED;
		reference->space = (uint32_t)letter;
		if (!scan_number(token->start + 1, 10, &reference->page))
			return refuse(parser, token, "does not fit in 64 bits");
	}
	reference->address = reference->page;
	return true;
}

static bool read_page(struct parser *parser, const struct token *token, struct reference *reference)
{
	if (token->kind == TOKEN_NUMBER || (parser->base == 16 && token_is_hex(token)))
		return read_number(parser, token, token->start, reference);
	if (token->kind == TOKEN_PREFIXED && is_mark(*token->start)) {
		reference->write |= is_write_mark(*token->start);
		return read_number(parser, token, token->start + 1, reference);
	}
	if (token->kind == TOKEN_LETTER || token->kind == TOKEN_PREFIXED)
		return read_name(parser, token, reference);
	if (token->kind == TOKEN_BARE_HEX)
		return refuse(parser, token,
			      "is no decimal number; if all are in hex, give --base 16");
	if (memchr(token->start, '-', (size_t)token->length))
		return refuse(parser, token,
			      "could be a range, a list or negative; write out each page");
	if (memchr(token->start, TEXT_FOREIGN, (size_t)token->length))
		return refuse(parser, token,
			      "holds a character that is neither a page nor a separator");
	return refuse(parser, token,
		      "is not a page: expected a number or a letter, then perhaps w");
}

static bool is_named(const struct reference *reference)
{
	return reference->naming == PAGES_LETTERED || reference->naming == PAGES_PREFIXED;
}

static bool take_page(struct parser *parser, const struct token *token)
{
	char mark = token->mark ? token->mark : parser->waiting_mark;
	struct reference reference = { .write = is_write_mark(mark) };

	if (!read_page(parser, token, &reference))
		return false;
	if (parser->has_last && is_named(&reference) != is_named(&parser->last))
		return refuse(parser, token, "mixes letters with numbers; for hex, give --base 16");
	if (parser->has_last && !parser_emit(parser, &parser->last))
		return false;
	parser->last = reference;
	parser->has_last = true;
	parser->last_is_marked = mark;
	parser->waiting_mark = 0;
	return true;
}

/* Among numbers, an R or a W that stands alone belongs to a neighbour. */
static bool is_loose_mark(const struct parser *parser, const struct token *token)
{
	if (token->length != 1 || !is_mark(*token->start))
		return false;
	return parser->marks_lead || (parser->has_last && !is_named(&parser->last));
}

static bool take_mark(struct parser *parser, const struct token *token, bool first_on_line)
{
	if (parser->marks_lead ? parser->waiting_mark : parser->last_is_marked || first_on_line)
		return refuse(parser, token, "could belong to either neighbour; write 3w or 3r");
	if (parser->marks_lead) {
		parser->waiting_mark = *token->start;
	} else {
		parser->last.write = is_write_mark(*token->start);
		parser->last_is_marked = true;
	}
	return true;
}

/* "1,024 2,048": a comma before three digits, in a line where something else separates too. */
static const char *find_thousands(const char *line)
{
	const char *grouped = NULL;
	bool spaced = false;

	for (const char *at = line; *at; at++) {
		if (!isdigit(*at) || isdigit(at[1]))
			continue;

		size_t gap = strspn(at + 1, " \t,;"), digits = strspn(at + 1 + gap, DIGITS);
		if (gap != 1 || at[1] != ',')
			spaced |= digits > 0;
		else if (digits != 3)
			return NULL;
		else if (!grouped)
			grouped = at + 1;
	}
	return spaced ? grouped : NULL;
}

static bool read_string(struct parser *parser, const char *at)
{
	const char *comma = strchr(at, ',') ? find_thousands(at) : NULL;
	bool first = parser->text.column == 1;
	struct token token;

	if (comma)
		return parser_fail(parser, comma,
				   "this comma may group thousands or separate pages; "
				   "take it out, or put a space after it");
	for (; token_next(&at, &token, &parser->open_brackets); first = false) {
		if (parser->open_brackets < 0)
			return refuse(parser, &token,
				      "follows a bracket that was never opened; take "
				      "out any numbering, such as 1)");
		if (token_is_and(&token))
			continue;
		if (!(is_loose_mark(parser, &token) ? take_mark(parser, &token, first)
						    : take_page(parser, &token)))
			return false;
	}
	return true;
}

bool string_begin(struct parser *parser, const char *line)
{
	if (!title_pass(parser, &line))
		return false;
	if (!line)
		return true;

	/* The first line shows the base, and on which side the marks stand. */
	struct token tokens[2], token;
	int count = 0, brackets = 0;
	for (const char *at = line; token_next(&at, &token, &brackets); count++) {
		if (count < 2)
			tokens[count] = token;
		if (token.kind == TOKEN_BARE_HEX && parser->reading->page_size && !parser->base)
			parser->base = 16;
	}
	if (count >= 2 && tokens[0].length == 1 && is_mark(*tokens[0].start))
		parser->marks_lead = isdigit(*tokens[1].start) || parser->base == 16;
	if (count == 2 && tokens[0].kind == TOKEN_LETTER && tokens[1].length == 1 &&
	    is_mark(*tokens[1].start) && parser->base != 16)
		return refuse(parser, &tokens[1], "could be a page or a mark; write a write as A*");

	parser->first_line = parser->text.line;
	parser->read_line = read_string;
	return read_string(parser, line);
}

bool string_end(struct parser *parser)
{
	const struct reading *reading = parser->reading;

	if (parser->waiting_mark) {
		parser->text.line--;
		return parser_fail(parser, parser->text.piece, "the last %c has no page",
				   parser->waiting_mark);
	}
	if (reading->count == 0 && !reading->page_size && parser->last.page > RUN_TOGETHER) {
		parser->text.line = parser->first_line;
		return parser_fail(
			parser, parser->text.piece,
			"one long number could be one page or many; put spaces between them");
	}
	return !parser->has_last || parser_emit(parser, &parser->last);
}
