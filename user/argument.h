/* Numbers on a command line, checked against their range. */
#pragma once

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	EXIT_USAGE = 2
};

/* Shows how to call the program, and exits. */
static inline _Noreturn void argument_usage(const char *usage)
{
	fprintf(stderr, "usage: %s\n", usage);
	exit(EXIT_USAGE);
}

/* Exits with the usage if it is asked for, or if there are more than `most` arguments. */
static inline void argument_limit(int argc, char **argv, int most, const char *usage)
{
	if (argc > most + 1 || (argc > 1 && (!strcmp(argv[1], "-h") || !strcmp(argv[1], "--help"))))
		argument_usage(usage);
}

/* Returns the number in `text`. Exits with a message unless it is from `least` to `most`. */
static inline int argument_parse(const char *text, const char *name, int least, int most)
{
	char *end = NULL;
	long long value = strtoll(text, &end, 10);
	if (end == text || *end || value < least || value > most)
		errx(EXIT_USAGE, "%s must be a whole number from %d to %d, not '%s'", name, least,
		     most, text);
	return (int)value;
}

/* Takes the next word as a number from 1 to `most`. Returns `fallback` if no word is left. */
static inline int argument_next(char ***words, const char *name, int fallback, int most)
{
	return (*words)[1] ? argument_parse(*++*words, name, 1, most) : fallback;
}
