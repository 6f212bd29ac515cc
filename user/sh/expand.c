/*
 * From words to arguments: variables get their values, which are split at blanks unless quoted;
 * quotes go; and * or ? in the last part of a path stand for the files that match. Variables are
 * those of the environment, so every one is exported.
 */
#include <ctype.h>
#include <dirent.h>
#include <err.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "user/sh/sh.h"

/* The argument being built grows in shell.memory. */
struct expansion {
	bool splitting;
	bool begun; /* there is an argument, even if it is empty */
	bool wild;
	char **arguments;
	size_t count;
};

size_t expand_name_length(const char *text)
{
	size_t length = 0;
	while (isalnum((unsigned char)text[length]) || text[length] == '_')
		length++;
	return isdigit((unsigned char)text[0]) ? 0 : length;
}

static void add_argument(struct expansion *out, char *argument)
{
	out->arguments = reallocarray(out->arguments, out->count + 1, sizeof(char *));
	if (!out->arguments)
		err(EXIT_FAILURE, "arguments");
	out->arguments[out->count++] = argument;
}

/* Adds the files that match, in order. Returns false if there are none. */
static bool add_matches(struct expansion *out, const char *pattern)
{
	const char *slash = strrchr(pattern, '/');
	size_t prefix = slash ? slash + 1 - pattern : 0;
	const char *folder = prefix ? obstack_copy0(&shell.memory, pattern, prefix) : ".";
	struct dirent **entries = NULL;
	int count = scandir(folder, &entries, NULL, alphasort);
	size_t before = out->count;
	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		if (fnmatch(pattern + prefix, name, FNM_PERIOD) == 0) {
			obstack_grow(&shell.memory, pattern, prefix);
			add_argument(out, obstack_copy0(&shell.memory, name, strlen(name)));
		}
		free(entries[i]);
	}
	free(entries);
	return out->count > before;
}

static void end_argument(struct expansion *out)
{
	if (!out->begun)
		return;
	char *argument = obstack_copy0(&shell.memory, "", 0);
	if (!out->wild || !add_matches(out, argument))
		add_argument(out, argument);
	out->begun = false;
	out->wild = false;
}

static void add_character(struct expansion *out, char character, bool quoted)
{
	if (!quoted && out->splitting && isspace((unsigned char)character)) {
		end_argument(out);
		return;
	}
	obstack_1grow(&shell.memory, character);
	out->begun = true;
	out->wild |= !quoted && (character == '*' || character == '?');
}

static void add_text(struct expansion *out, const char *text, bool quoted)
{
	while (text && *text)
		add_character(out, *text++, quoted);
}

static void add_number(struct expansion *out, int number)
{
	char digits[sizeof "-2147483648"];
	snprintf(digits, sizeof digits, "%d", number);
	add_text(out, digits, true);
}

/* "$@" gives an argument for each of the script's; "$*" joins them. */
static void add_script_arguments(struct expansion *out, bool quoted, bool apart)
{
	for (int i = 1; i <= shell.argument_count; i++) {
		if (i > 1)
			add_character(out, ' ', quoted && !apart);
		out->begun |= quoted;
		add_text(out, shell.arguments[i], quoted);
	}
}

/* Expands what follows a dollar sign. Returns the rest of the word. */
static const char *add_variable(struct expansion *out, const char *text, bool quoted)
{
	bool braced = *text == '{';
	const char *name = text + braced;
	size_t length = expand_name_length(name);
	const char *rest = name + (length ? length : 1);
	if (!*name || (!length && !strchr(SPECIAL_VARIABLES, *name)) || (braced && *rest != '}')) {
		add_character(out, '$', true);
		return text;
	}
	if (length)
		add_text(out, getenv(strndupa(name, length)), quoted);
	else if (*name == '?' || *name == '#')
		add_number(out, *name == '?' ? shell.status : shell.argument_count);
	else if (*name == '$' || *name == '!')
		add_number(out, *name == '$' ? shell.pid : shell.last_job);
	else if (*name == '@' || *name == '*')
		add_script_arguments(out, quoted, *name == '@');
	else if (*name - '0' <= shell.argument_count)
		add_text(out, shell.arguments[*name - '0'], quoted);
	return rest + braced;
}

static void add_word(struct expansion *out, const char *word)
{
	char quote = '\0';
	while (*word) {
		char character = *word++;
		if (character == quote) {
			quote = '\0';
		} else if (!quote && (character == '\'' || character == '"')) {
			quote = character;
			out->begun = true;
		} else if (character == '$' && quote != '\'') {
			word = add_variable(out, word, quote);
		} else if (character == '\\' &&
			   (!quote || (quote == '"' && strchr("$`\"\\", *word)))) {
			add_character(out, *word++, true);
		} else {
			add_character(out, character, quote);
		}
	}
}

char **expand_words(const struct word *words)
{
	struct expansion out = { .splitting = true };
	for (const struct word *word = words; word; word = word->next) {
		if (shell.argument_count == 0 && strcmp(word->text, "\"$@\"") == 0)
			continue;
		add_word(&out, word->text);
		end_argument(&out);
	}
	add_argument(&out, NULL);
	char **arguments = obstack_copy(&shell.memory, out.arguments, out.count * sizeof(char *));
	free(out.arguments);
	return arguments;
}

char *expand_single(const char *word)
{
	add_word(&(struct expansion){ .splitting = false }, word);
	return obstack_copy0(&shell.memory, "", 0);
}
