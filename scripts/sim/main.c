/* The engine's options and commands, and what the kernel's files expect of their surroundings. */
#include <getopt.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "lib/setting.h"
#include "scripts/sim/command.h"
#include "scripts/sim/parser.h"

#define EXIT_WRONG_CALL 2

TABLE_DECLARE(commands, const struct command);

static struct reading options;

static void say(const char *format, va_list arguments)
{
	vfprintf(stderr, format, arguments);
	fputc('\n', stderr);
}

void refuse_call(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	say(format, arguments);
	va_end(arguments);
	exit(EXIT_WRONG_CALL);
}

void panic(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	say(format, arguments);
	va_end(arguments);
	exit(EXIT_FAILURE);
}

uint64_t number_argument(const char *word, const char *name, uint64_t least, uint64_t most)
{
	uint64_t number;
	const char *end = scan_number(word, 10, &number);

	if (!end || *end || number < least || number > most)
		refuse_call("%s cannot be '%.40s'; give a whole number from %" PRIu64
			    " to %" PRIu64,
			    name, word, least, most);
	return number;
}

void tell_of_titles(const struct reading *reading)
{
	if (reading->title_lines)
		fprintf(stderr, "passed over %" PRIu64 " %s of words above the references\n",
			reading->title_lines, reading->title_lines == 1 ? "line" : "lines");
}

void read_input(void (*take)(void *context, const struct reference *reference), void *context)
{
	struct reading reading = options;

	reading.take = take;
	reading.context = context;
	if (!read_references(stdin, &reading))
		refuse_call("%s", reading.error);
	tell_of_titles(&reading);
}

static void *checked(void *block)
{
	if (!block)
		panic("the simulator has run out of memory");
	return block;
}

void *allocate(size_t count, size_t size)
{
	return checked(calloc(count, size));
}

void *grow(void *array, size_t *capacity, size_t index, size_t size)
{
	size_t old = *capacity;

	*capacity = MAX(2 * old, index + 1);
	array = checked(reallocarray(array, *capacity, size));
	memset((char *)array + old * size, 0, (*capacity - old) * size);
	return array;
}

static void read_options(int argc, char **argv)
{
	static const struct option known[] = { { "set", required_argument, NULL, 's' },
					       { "page-size", required_argument, NULL, 'p' },
					       { "base", required_argument, NULL, 'b' },
					       { 0 } };
	char why[1024];

	for (int option; (option = getopt_long(argc, argv, "+", known, NULL)) != -1;) {
		if (option == 'p')
			options.page_size =
				number_argument(optarg, "the page size", 1, PAGE_SIZE_MAX);
		else if (option == 'b')
			options.base = strcmp(optarg, "16") ? 10 : 16;
		else if (option != 's')
			exit(EXIT_WRONG_CALL);
		else if (!setting_set_all(optarg, why, sizeof why))
			refuse_call("%s", why);
	}
}

int main(int argc, char **argv)
{
	table_for_each (command, commands) {
		if (argc > 1 && !strcmp(argv[1], command->name)) {
			read_options(argc - 1, argv + 1);
			command->run(argc - 1 - optind, argv + 1 + optind);
			return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
		}
	}
	refuse_call("this is the engine behind `twohand sim`; call that instead");
}
