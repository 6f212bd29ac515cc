/* Decoding text, and cutting it into lines. */
#include "scripts/sim/text.h"

#include <string.h>

#define INVISIBLE 0 /* as a likeness: leave the character out */

static const struct mark {
	const char *bytes;
	size_t length;
	int unit;
	bool big_endian;
} byte_order_marks[] = {
	{ "\xFF\xFE\0\0", 4, 4, false }, { "\0\0\xFE\xFF", 4, 4, true },
	{ "\xEF\xBB\xBF", 3, 1, false }, { "\xFF\xFE", 2, 2, false },
	{ "\xFE\xFF", 2, 2, true },
};

/* What word processors and PDF files put in place of plain characters. */
static const struct likeness {
	int32_t first, last;
	char ascii;
} likenesses[] = {
	{ '\t', '\t', '\t' },          { '\v', '\f', ' ' },
	{ 0x1A, 0x1A, ' ' },                                /* the end of a DOS file */
	{ 0x00, 0x1F, TEXT_BINARY },   { 0x91, 0x94, '"' }, /* quotes in Windows-1252 */
	{ 0xA0, 0xA0, ' ' },           { 0xAD, 0xAD, INVISIBLE },
	{ 0x2000, 0x200A, ' ' },       { 0x200B, 0x200F, INVISIBLE },
	{ 0x2010, 0x2015, '-' },       { 0x2018, 0x201F, '"' },
	{ 0x2022, 0x2022, ' ' },       { 0x2028, 0x2029, '\n' },
	{ 0x202A, 0x202E, INVISIBLE }, { 0x202F, 0x202F, ' ' },
	{ 0x205F, 0x205F, ' ' },       { 0x2060, 0x2060, INVISIBLE },
	{ 0x2192, 0x2192, '|' },       { 0x2212, 0x2212, '-' },
	{ 0x2217, 0x2217, '*' },       { 0x27E8, 0x27E8, '<' },
	{ 0x27E9, 0x27E9, '>' },       { 0x3000, 0x3000, ' ' },
	{ 0x3001, 0x3001, ',' },       { 0xFEFF, 0xFEFF, INVISIBLE },
};

#define FULL_WIDTH_FIRST 0xFF01 /* '!' */
#define FULL_WIDTH_LAST  0xFF5E /* '~' */

void text_open(struct text *text, FILE *file)
{
	*text = (struct text){ .file = file, .unit = 1 };
	text->ahead_end = fread(text->ahead, 1, sizeof text->ahead, file);

	for (size_t i = 0; i < ARRAY_SIZE(byte_order_marks); i++) {
		const struct mark *mark = &byte_order_marks[i];

		if (text->ahead_end >= mark->length &&
		    !memcmp(text->ahead, mark->bytes, mark->length)) {
			text->ahead_at = mark->length;
			text->unit = mark->unit;
			text->big_endian = mark->big_endian;
			return;
		}
	}
	/* UTF-16 without a mark: one byte of the first character is zero. */
	if (text->ahead_end >= 2 && !text->ahead[0] != !text->ahead[1]) {
		text->unit = 2;
		text->big_endian = !text->ahead[0];
	}
}

static inline int next_byte(struct text *text)
{
	if (text->ahead_at < text->ahead_end)
		return text->ahead[text->ahead_at++];
	return getc_unlocked(text->file);
}

static void put_back(struct text *text, int byte)
{
	if (byte == EOF)
		return;
	if (text->ahead_at == text->ahead_end)
		text->ahead_at = text->ahead_end = 1;
	text->ahead[--text->ahead_at] = (unsigned char)byte;
}

/* The rest of a UTF-8 sequence (RFC 3629). A byte that begins none is taken as Windows-1252. */
static int32_t finish_utf8(struct text *text, int first)
{
	int following = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : 1;
	int32_t code = first & (0x3F >> following);

	while (following-- > 0) {
		int byte = next_byte(text);

		if (byte == EOF || (byte & 0xC0) != 0x80) {
			put_back(text, byte);
			return first;
		}
		code = code << 6 | (byte & 0x3F);
	}
	return code < 0x80 ? first : code;
}

static inline int32_t next_code(struct text *text)
{
	int first = next_byte(text);

	if (text->unit == 1 || first == EOF)
		return first >= 0xC2 ? finish_utf8(text, first) : first;

	uint32_t code = (uint32_t)first;
	for (int i = 1; i < text->unit; i++) {
		int byte = next_byte(text);

		if (byte == EOF)
			return 0; /* cut off in the middle of a character */
		code = text->big_endian ? code << 8 | (uint32_t)byte
					: code | (uint32_t)byte << 8 * i;
	}
	return (int32_t)MIN(code, INT32_MAX);
}

static char ascii_for(int32_t code)
{
	if ((code >= ' ' && code <= '~') || code == '\n' || code == '\r')
		return (char)code;
	if (code >= FULL_WIDTH_FIRST && code <= FULL_WIDTH_LAST)
		return (char)(code - FULL_WIDTH_FIRST + '!');
	for (size_t i = 0; i < ARRAY_SIZE(likenesses); i++) {
		if (code >= likenesses[i].first && code <= likenesses[i].last)
			return likenesses[i].ascii;
	}
	return TEXT_FOREIGN;
}

/* Keeps the last, perhaps broken, word of a full piece for the next. */
static size_t cut_piece(struct text *text)
{
	size_t length = TEXT_PIECE;

	while (length > 0 && !strchr(" \t,;|", text->piece[length - 1]))
		length--;
	if (length == 0)
		length = TEXT_PIECE;
	text->rest_length = TEXT_PIECE - length;
	memcpy(text->rest, text->piece + length, text->rest_length);
	return length;
}

bool text_next(struct text *text)
{
	size_t length = text->rest_length;
	int32_t code = 0;

	text->column = text->unfinished ? text->column + text->length : 1;
	text->line += !text->unfinished;
	memcpy(text->piece, text->rest, length);
	text->rest_length = 0;

	while (length < TEXT_PIECE && (code = next_code(text)) != EOF) {
		char character = ascii_for(code);
		bool ends_crlf = character == '\n' && text->after_return;

		text->after_return = character == '\r';
		if (ends_crlf || character == INVISIBLE)
			continue;
		if (character == '\n' || character == '\r')
			break;
		text->piece[length++] = character;
	}
	text->unfinished = length == TEXT_PIECE;
	text->length = text->unfinished ? cut_piece(text) : length;
	text->piece[text->length] = '\0';
	return length > 0 || code != EOF;
}
