/* Cuts the input into words and operators. Words keep their quotes until they are expanded. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "user/sh/sh.h"

static const unsigned char NO_BREAK_SPACE[] = { 0xC2, 0xA0 }; /* in UTF-8 */

static bool is_one_of(int character, const char *set)
{
	return character != EOF && strchr(set, character);
}

static void keep(int character)
{
	obstack_1grow(&shell.memory, (char)character);
}

static char *kept(void)
{
	keep('\0');
	return obstack_finish(&shell.memory);
}

static void keep_braced_name(void)
{
	keep(input_take());
	if (is_one_of(input_peek(), SPECIAL_VARIABLES))
		keep(input_take());
	else
		while (isalnum(input_peek()) || input_peek() == '_')
			keep(input_take());
	if (input_peek() != '}')
		input_error("between ${ and } this shell takes only a variable's name");
}

/* Keeps a character outside single quotes, and whatever a backslash protects. */
static void keep_active(int character)
{
	if (character == '`' || (character == '$' && input_peek() == '('))
		input_error("this shell has no command substitution");
	if (character == '\\' && input_peek() == '\n') {
		input_take();
		return;
	}
	keep(character);
	if (character == '$' && input_peek() == '{')
		keep_braced_name();
	if (character == '\\')
		keep(input_peek() == EOF ? '\\' : input_take());
}

static void keep_quoted(int quote)
{
	keep(quote);
	for (int character = input_take(); character != quote; character = input_take()) {
		if (character == EOF)
			input_error("the quote %c is never closed", quote);
		if (quote == '"')
			keep_active(character);
		else
			keep(character);
	}
	keep(quote);
}

static char *read_word(void)
{
	while (input_peek() != EOF && !is_one_of(input_peek(), " \t\n;&|<>()")) {
		int character = input_take();
		if (character == NO_BREAK_SPACE[0] && input_peek() == NO_BREAK_SPACE[1])
			input_error("a no-break space, as text pasted from a page has: type a "
				    "plain one");
		if (character == '"' || character == '\'')
			keep_quoted(character);
		else
			keep_active(character);
	}
	return kept();
}

/* `descriptor` is the digit before it, or -1. */
static struct token read_redirect(int descriptor)
{
	int arrow = input_take();
	keep(arrow);
	if (arrow == '<' && input_peek() == '<')
		input_error("this shell has no here-documents");
	if (input_peek() == '&' || input_peek() == arrow)
		keep(input_take());
	if (descriptor < 0)
		descriptor = arrow == '>';
	return (struct token){ TOKEN_REDIRECT, kept(), descriptor };
}

static struct token read_operator(void)
{
	int character = input_take();
	keep(character);
	if (is_one_of(character, "&|") && input_peek() == character)
		keep(input_take());
	return (struct token){ .kind = TOKEN_OPERATOR, .text = kept() };
}

static void skip_blanks_and_comment(void)
{
	while (is_one_of(input_peek(), " \t"))
		input_take();
	if (input_peek() == '#')
		while (input_peek() != EOF && input_peek() != '\n')
			input_take();
}

struct token token_read(void)
{
	for (;;) {
		skip_blanks_and_comment();
		if (input_peek() == EOF)
			return (struct token){ .kind = TOKEN_END, .text = "" };
		if (is_one_of(input_peek(), "<>"))
			return read_redirect(-1);
		if (is_one_of(input_peek(), "\n;&|()"))
			return read_operator();

		char *word = read_word();
		if (isdigit((unsigned char)word[0]) && !word[1] && is_one_of(input_peek(), "<>"))
			return read_redirect(word[0] - '0');
		if (*word) /* a backslash and a newline alone make no word */
			return (struct token){ .kind = TOKEN_WORD, .text = word };
	}
}
