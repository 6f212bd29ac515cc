/* Finds the tool by the name under which the program was started, and reads its options. */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "user/tools/tools.h"

TABLE_DECLARE(tools, const struct tool);

static const char *options[UCHAR_MAX + 1];
static bool complained;

const char *tool_option(char letter)
{
	return options[(unsigned char)letter];
}

void tool_complain(const char *about)
{
	warn("%s", about);
	complained = true;
}

void tool_each_input(char **paths, void (*use)(FILE *file, const char *path))
{
	if (!*paths)
		use(stdin, "");
	for (; *paths; paths++) {
		FILE *file = fopen(*paths, "r");
		if (file)
			use(file, *paths);
		if (!file || ferror(file))
			tool_complain(*paths);
		if (file)
			fclose(file);
	}
}

bool tool_has_screen(void)
{
	struct termios modes;
	return tcgetattr(STDOUT_FILENO, &modes) == 0 && modes.c_oflag & OPOST;
}

void tool_copy(FILE *from, FILE *to)
{
	static char buffer[4 * BUFSIZ];
	ssize_t got = 0;
	while ((got = read(fileno(from), buffer, sizeof buffer)) > 0)
		if (fwrite(buffer, got, 1, to) != 1 || fflush(to) != 0)
			err(EXIT_FAILURE, "cannot write");
	if (got < 0)
		tool_complain("cannot read");
}

static int run(const struct tool *tool, int argc, char **argv)
{
	if (tool->options) {
		char letters[NAME_MAX];
		snprintf(letters, sizeof letters, "+:%s", tool->options);
		for (int letter = 0; (letter = getopt(argc, argv, letters)) != -1;) {
			if (letter == '?' || letter == ':')
				argument_usage(tool->usage);
			options[letter] = optarg ? optarg : "";
		}
	}
	if (argc - optind < tool->least)
		argument_usage(tool->usage);
	int status = tool->run(argv + optind);
	if (fflush(stdout) != 0 || ferror(stdout))
		tool_complain("cannot write");
	return status ? status : complained;
}

int main(int argc, char **argv)
{
	table_for_each (tool, tools)
		if (strcmp(tool->name, program_invocation_short_name) == 0)
			return run(tool, argc, argv);
	table_for_each (tool, tools)
		puts(tool->usage);
	return 0;
}
