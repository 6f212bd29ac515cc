/* Reading and checking arguments. */
#include "user/lib/argument.h"

#include <err.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Noreturn void argument_usage(const char *usage)
{
	fprintf(stderr, "usage: %s\n", usage);
	exit(EXIT_USAGE);
}

void argument_limit(int argc, char **argv, int most, const char *usage)
{
	if (argc > most + 1 || (argc > 1 && (!strcmp(argv[1], "-h") || !strcmp(argv[1], "--help"))))
		argument_usage(usage);
}

int argument_parse(const char *text, const char *name, int least, int most)
{
	char *end = NULL;
	long long value = strtoll(text, &end, 10);
	if (end == text || *end || value < least || value > most)
		errx(EXIT_USAGE, "%s must be a whole number from %d to %d, not '%s'", name, least,
		     most, text);
	return (int)value;
}

int argument_next(char ***words, const char *name, int fallback, int most)
{
	return (*words)[1] ? argument_parse(*++*words, name, 1, most) : fallback;
}

double argument_seconds(const char *text)
{
	char *end = NULL;
	double seconds = strtod(text, &end);
	if (end == text || *end || !(seconds >= 0 && seconds <= INT_MAX))
		errx(EXIT_USAGE, "SECONDS must be a number such as 2 or 0.5, not '%s'", text);
	return seconds;
}
