/*
 * The small tools. They are one program with many names, so that they share one copy of the C
 * library on disk and in memory. A new tool needs a TOOL and its name in the file `links`.
 */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "lib/table.h"
#include "user/lib/argument.h"

struct tool {
	const char *name, *usage;
	const char
		*options; /* their letters, as getopt takes them; NULL if all words are operands */
	int least;        /* operands */
	int (*run)(char **operands);
};

/* Defines a tool. Its body follows; it is given `operands` and returns the status. */
#define TOOL(word, option_letters, least_operands, usage_text)                                     \
	static int run_##word(char **operands);                                                    \
	static const struct tool word##_tool = { #word, #word " " usage_text, option_letters,      \
						 least_operands, run_##word };                     \
	TABLE_ADD(tools, word##_tool);                                                             \
	static int run_##word(char **operands)

/* Returns NULL if the option was not given; else its value, or "" if it takes none. */
const char *tool_option(char letter);

/* Says that something failed, for the reason in errno. The tool goes on, but will exit with 1. */
void tool_complain(const char *about);

/* Calls `use` for each file, or for standard input if none is named. */
void tool_each_input(char **paths, void (*use)(FILE *file, const char *path));

/* Whether a person sees the output as it comes. The raw console of `run PROGRAM` is no screen. */
bool tool_has_screen(void);

/* Copies the rest of a file. */
void tool_copy(FILE *from, FILE *to);
