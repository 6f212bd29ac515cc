/* Tools that print and filter text. */
#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "user/tools/tools.h"

TOOL(echo, NULL, 0, "[-n] [WORD...]")
{
	bool newline = !*operands || strcmp(*operands, "-n") != 0;
	for (char **word = operands + !newline; *word; word++)
		printf("%s%s", *word, word[1] ? " " : "");
	if (newline)
		putchar('\n');
	return 0;
}

static void print_file(FILE *file, const char *path)
{
	tool_copy(file, stdout);
}

TOOL(cat, "", 0, "[FILE...]")
{
	tool_each_input(operands, print_file);
	return 0;
}

static void print_head(FILE *file, const char *path)
{
	int lines = argument_parse(tool_option('n') ? tool_option('n') : "10", "LINES", 0, INT_MAX);
	for (int byte = 0; lines && (byte = getc(file)) != EOF; lines -= byte == '\n')
		putchar(byte);
}

TOOL(head, "n:", 0, "[-n LINES] [FILE...]")
{
	tool_each_input(operands, print_head);
	return 0;
}

static void print_counts(FILE *file, const char *path)
{
	static const char letters[] = "lwc";
	unsigned long long lines = 0;
	unsigned long long words = 0;
	unsigned long long bytes = 0;
	for (int byte = 0, before = ' '; (byte = getc(file)) != EOF; before = byte, bytes++) {
		lines += byte == '\n';
		words += isspace(before) && !isspace(byte);
	}
	unsigned long long counts[] = { lines, words, bytes };
	bool all = !tool_option('l') && !tool_option('w') && !tool_option('c');
	for (int i = 0, shown = 0; letters[i]; i++)
		if (all || tool_option(letters[i]))
			printf("%s%llu", shown++ ? " " : "", counts[i]);
	printf("%s%s\n", *path ? " " : "", path);
}

TOOL(wc, "lwc", 0, "[-lwc] [FILE...]")
{
	tool_each_input(operands, print_counts);
	return 0;
}

static struct {
	const char *text;
	bool several_files, found;
} search;

static void print_matches(FILE *file, const char *path)
{
	char *line = NULL;
	size_t size = 0;
	while (getline(&line, &size, file) > 0) {
		line[strcspn(line, "\n")] = '\0';
		bool matches = (tool_option('i') ? strcasestr : strstr)(line, search.text);
		if (matches == !!tool_option('v'))
			continue;
		search.found = true;
		if (search.several_files)
			printf("%s:", path);
		puts(line);
	}
	free(line);
}

TOOL(grep, "iv", 1, "[-iv] TEXT [FILE...]   (plain text, not a pattern)")
{
	search.text = operands[0];
	search.several_files = operands[1] && operands[2];
	tool_each_input(operands + 1, print_matches);
	return !search.found;
}
