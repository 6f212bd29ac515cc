/*
 * The simulator's engine, which `twohand` calls and whose output it lays out:
 *
 *	sim COMMAND [--set KEY=VALUE]... [--page-size N] [--base N] [--] WORD... < REFERENCES
 *
 * A command is a function in any file here, entered in a table by COMMAND.
 */
#pragma once

#include "lib/log.h"
#include "lib/table.h"
#include "scripts/sim/reader.h"

#define PAGE_SIZE_MAX (1ull << 40)

struct command {
	const char *name;
	void (*run)(int count, char **words);
};

/* COMMAND(list) { ... } defines a command, with its words in `count` and `words`. */
#define COMMAND(id)                                                                                \
	static void id##_command(int count, char **words);                                         \
	static const struct command id##_row = { #id, id##_command };                              \
	TABLE_ADD(commands, id##_row);                                                             \
	static void id##_command(int count, char **words)

/* Says why the call cannot be served, and exits with status 2. */
_Noreturn void refuse_call(const char *format, ...) PRINTF_LIKE(1);

/* The number in a word. Refuses the call unless it is from `least` to `most`. */
uint64_t number_argument(const char *word, const char *name, uint64_t least, uint64_t most);

/* Reads standard input as the options say, or refuses the call. */
void read_input(void (*take)(void *context, const struct reference *reference), void *context);

/* Says how many lines a reader passed over, if any. */
void tell_of_titles(const struct reading *reading);

/* Zeroed memory. Exits when there is none. */
void *allocate(size_t count, size_t size);

/* Makes room for array[index], doubling `capacity` as needed. New elements are zero. */
#define GROW(array, capacity, index)                                                               \
	((index) < (capacity)                                                                      \
		 ? (void)0                                                                         \
		 : (void)((array) = grow(array, &(capacity), index, sizeof *(array))))
void *grow(void *array, size_t *capacity, size_t index, size_t size);
