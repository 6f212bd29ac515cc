/* Cutting a line into tokens. */
#include "scripts/sim/token.h"

#include <ctype.h>
#include <string.h>

#include "scripts/sim/parser.h"

enum {
	SEPARATOR = 1,
	OPENING,
	CLOSING
};

static const char punctuation[128] = {
	[' '] = SEPARATOR, ['\t'] = SEPARATOR, [','] = SEPARATOR,  [';'] = SEPARATOR,
	['|'] = SEPARATOR, ['"'] = SEPARATOR,  ['\''] = SEPARATOR, ['`'] = SEPARATOR,
	['('] = OPENING,   ['['] = OPENING,    ['{'] = OPENING,    ['<'] = OPENING,
	[')'] = CLOSING,   [']'] = CLOSING,    ['}'] = CLOSING,    ['>'] = CLOSING,
};

static bool is_arrow(const char *at)
{
	return at[0] == '-' && at[1] == '>';
}

static bool is_full_stop(const char *at)
{
	return *at == '.' && !*skip_blanks(at + 1);
}

static bool is_all(const char *at, int length, int (*test)(int))
{
	while (length > 0 && test(at[length - 1]))
		length--;
	return length == 0;
}

bool token_is_hex(const struct token *token)
{
	return is_all(token->start, token->body, isxdigit);
}

bool token_is_and(const struct token *token)
{
	return token->length == 3 && !strncmp(token->start, "and", 3);
}

static enum token_kind classify(const struct token *token)
{
	const char *start = token->start;
	int body = token->body;

	if (is_all(start, body, isdigit))
		return TOKEN_NUMBER;
	if (body > 2 && start[0] == '0' && (start[1] | ' ') == 'x' &&
	    is_all(start + 2, body - 2, isxdigit))
		return TOKEN_NUMBER;
	if (isalpha(*start) && is_all(start + 1, body - 1, isdigit))
		return body == 1 ? TOKEN_LETTER : TOKEN_PREFIXED;
	if (token_is_hex(token) && !is_all(start, body, isalpha))
		return TOKEN_BARE_HEX;
	return isalpha(*start) || *start == TEXT_FOREIGN ? TOKEN_WORD : TOKEN_OTHER;
}

bool token_next(const char **cursor, struct token *token, int *open_brackets)
{
	const char *at = *cursor;

	for (; punctuation[(int)*at] || is_arrow(at) || is_full_stop(at); at += 1 + is_arrow(at))
		*open_brackets +=
			(punctuation[(int)*at] == OPENING) - (punctuation[(int)*at] == CLOSING);
	if (!*at)
		return false;

	*token = (struct token){ .start = at };
	while (*at && !punctuation[(int)*at] && !is_arrow(at) && !is_full_stop(at))
		at++;
	*cursor = at;
	token->length = token->body = (int)(at - token->start);
	if (token->length > 1 && (is_mark(at[-1]) || at[-1] == '*')) {
		token->mark = at[-1];
		token->body--;
	}
	token->kind = classify(token);
	return true;
}
