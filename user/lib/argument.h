/* Numbers on a command line, checked against their range. */
#pragma once

enum {
	EXIT_USAGE = 2
};

/* Shows how to call the program, and exits. */
_Noreturn void argument_usage(const char *usage);

/* Exits with the usage if it is asked for, or if there are more than `most` arguments. */
void argument_limit(int argc, char **argv, int most, const char *usage);

/* Returns the number in `text`. Exits with a message unless it is from `least` to `most`. */
int argument_parse(const char *text, const char *name, int least, int most);

/* Takes the next word as a number from 1 to `most`. Returns `fallback` if no word is left. */
int argument_next(char ***words, const char *name, int fallback, int most);

/* Returns the seconds in `text`, which may have a fraction. Exits with a message if it cannot. */
double argument_seconds(const char *text);
