/*
 * A model's parameters are its words, each NAME=VALUE, just as the user gave --NAME VALUE to
 * `twohand model`. Each function here refuses the call, naming the valid range, if one is wrong.
 */
#pragma once

#include "scripts/sim/command.h"

#define LIST_MAX 64

struct number_list {
	uint64_t at[LIST_MAX];
	size_t count;
};

/* The value as it was written, or NULL if it was not given. */
const char *parameter_text(char **words, const char *name);

uint64_t parameter_number(char **words, const char *name, uint64_t least, uint64_t most);
uint64_t parameter_power_of_two(char **words, const char *name, uint64_t least, uint64_t most);

/* Numbers between commas or spaces. */
struct number_list parameter_list(char **words, const char *name, uint64_t least, uint64_t most);

/* How many steps are to be printed. */
uint64_t parameter_steps(char **words);

static inline bool is_power_of_two(uint64_t number)
{
	return number && !(number & (number - 1));
}
