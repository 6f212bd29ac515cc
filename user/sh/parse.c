/*
 * The grammar, with one function for each rule.
 *
 *   list      = condition { (";" | "&" | newline) condition }
 *   condition = pipeline { ("&&" | "||") pipeline }
 *   pipeline  = stage { "|" stage }
 *   stage     = ( "(" list ")" | "for" NAME "in" { WORD } ";" "do" list "done" | { WORD } )
 *               with redirections
 */
#include <string.h>

#include "user/sh/sh.h"

static struct token token; /* the next one, not yet used */

static struct command *parse_list(const char *closer);

static void advance(void)
{
	token = token_read();
}

static bool at(const char *text)
{
	return strcmp(token.text, text) == 0;
}

static bool accept(const char *text)
{
	bool found = at(text);
	if (found)
		advance();
	return found;
}

static _Noreturn void unexpected(const char *wanted)
{
	if (token.kind == TOKEN_END || at("\n"))
		input_error("expected %s before the end of the %s", wanted,
			    at("\n") ? "line" : "input");
	input_error("expected %s before '%s'", wanted, token.text);
}

static void expect(const char *text)
{
	if (!accept(text))
		unexpected(text);
}

static void skip_newlines(void)
{
	while (at("\n"))
		advance();
}

static char *parse_word(const char *wanted)
{
	char *text = token.text;
	if (token.kind != TOKEN_WORD)
		unexpected(wanted);
	advance();
	return text;
}

static struct command *make(enum command_kind kind, struct command *left, struct command *right)
{
	struct command command = { .kind = kind, .left = left, .right = right };
	return obstack_copy(&shell.memory, &command, sizeof command);
}

/* Adds the redirections that come next to the command, and the words too if it takes any. */
static void parse_arguments(struct command *command, bool takes_words)
{
	struct word **last_word = &command->words;
	struct redirect **last_redirect = &command->redirects;
	for (;;) {
		if (token.kind == TOKEN_REDIRECT) {
			struct redirect redirect = { .descriptor = token.descriptor,
						     .how = token.text };
			advance();
			redirect.target = parse_word("a file's name");
			*last_redirect = obstack_copy(&shell.memory, &redirect, sizeof redirect);
			last_redirect = &(*last_redirect)->next;
		} else if (token.kind == TOKEN_WORD && takes_words) {
			struct word word = { .text = parse_word("a word") };
			*last_word = obstack_copy(&shell.memory, &word, sizeof word);
			last_word = &(*last_word)->next;
		} else {
			return;
		}
	}
}

static struct command *parse_for(void)
{
	struct command *loop = make(COMMAND_FOR, NULL, NULL);
	if (expand_name_length(token.text) != strlen(token.text))
		unexpected("a variable's name");
	loop->variable = parse_word("a variable's name");
	expect("in");
	parse_arguments(loop, true);
	accept(";");
	skip_newlines();
	expect("do");
	loop->left = parse_list("done");
	expect("done");
	return loop;
}

static struct command *parse_stage(void)
{
	struct command *stage = NULL;
	if (at("if") || at("while") || at("until") || at("case") || at("{"))
		input_error("this shell has no '%s'; it has for, && and ||", token.text);
	if (accept("(")) {
		stage = make(COMMAND_SUBSHELL, parse_list(")"), NULL);
		expect(")");
	} else if (accept("for")) {
		stage = parse_for();
	} else if (token.kind == TOKEN_WORD || token.kind == TOKEN_REDIRECT) {
		stage = make(COMMAND_SIMPLE, NULL, NULL);
	} else {
		unexpected("a command");
	}
	parse_arguments(stage, stage->kind == COMMAND_SIMPLE);
	return stage;
}

static struct command *parse_pipeline(void)
{
	struct command *stage = parse_stage();
	if (!accept("|"))
		return stage;
	skip_newlines();
	return make(COMMAND_PIPE, stage, parse_pipeline());
}

static struct command *parse_condition(void)
{
	struct command *condition = parse_pipeline();
	while (at("&&") || at("||")) {
		enum command_kind kind = at("&&") ? COMMAND_AND : COMMAND_OR;
		advance();
		skip_newlines();
		condition = make(kind, condition, parse_pipeline());
	}
	return condition;
}

/* Stops at `closer`, and does not read past it. */
static struct command *parse_list(const char *closer)
{
	struct command *list = NULL;
	for (;;) {
		while (!at(closer) && at("\n"))
			advance();
		if (at(closer) || token.kind == TOKEN_END)
			return list;
		struct command *item = parse_condition();
		if (accept("&"))
			item = make(COMMAND_BACKGROUND, item, NULL);
		else if (!accept(";") && !at("\n") && !at(closer) && token.kind != TOKEN_END)
			unexpected("the command's end");
		list = list ? make(COMMAND_SEQUENCE, list, item) : item;
	}
}

bool parse_line(struct command **command)
{
	input_begin_command();
	advance();
	if (token.kind == TOKEN_END)
		return false;
	*command = parse_list("\n");
	return true;
}
