/*
 * The shell's input, a line at a time. It prompts, and it undoes what editors add to a script: a
 * byte-order mark, and a carriage return before each newline.
 */
#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "user/sh/sh.h"

#define UTF8_MARK "\xef\xbb\xbf"

enum {
	LINE_LIMIT = 16384
};

static struct {
	const char *text; /* what is left of -c's argument, or NULL to read the descriptor */
	int descriptor;
	const char *name;
	char line[LINE_LIMIT + 1];
	const char *next; /* within the line */
	int line_number;
	bool continuing; /* a command that began on an earlier line */
	bool ended;
} input = { .next = "" };

void input_from_text(const char *text)
{
	input.text = text;
}

void input_from_file(int descriptor, const char *name)
{
	input.descriptor = descriptor;
	input.name = name;
}

void input_begin_command(void)
{
	input.continuing = false;
	input.ended &= !shell.interactive;
}

_Noreturn void input_error(const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	fprintf(stderr, "sh: ");
	if (input.name)
		fprintf(stderr, "%s, line %d: ", input.name, input.line_number);
	vfprintf(stderr, format, arguments);
	fputc('\n', stderr);
	va_end(arguments);
	input.next = "";
	shell_abandon();
}

/* Reads no more than one byte, since what follows a line may be input for its command. */
static int read_byte(void)
{
	if (input.text)
		return *input.text ? (unsigned char)*input.text++ : EOF;

	unsigned char byte = 0;
	ssize_t got = read(input.descriptor, &byte, 1);
	if (got < 0 && errno == EINTR)
		shell_abandon();
	if (got < 0)
		err(EXIT_FAILURE, "%s", input.name ? input.name : "standard input");
	return got ? byte : EOF;
}

static void read_line(void)
{
	if (shell.interactive)
		fputs(input.continuing ? "> " : "$ ", stderr);
	input.continuing = true;
	input.line_number++;

	size_t length = 0;
	for (int byte = 0; byte != '\n' && (byte = read_byte()) != EOF;) {
		if (byte == '\0')
			input_error("a NUL byte: this is UTF-16, or not text; save it as UTF-8");
		if (length == LINE_LIMIT)
			input_error("a line is longer than %d bytes", LINE_LIMIT);
		if (byte == '\n' && length && input.line[length - 1] == '\r')
			length--;
		input.line[length++] = (char)byte;
	}
	input.line[length] = '\0';
	input.next = input.line;
	input.ended = length == 0;
	if (input.line_number == 1 && strncmp(input.line, UTF8_MARK, strlen(UTF8_MARK)) == 0)
		input.next += strlen(UTF8_MARK);

	const char *carriage_return = strchr(input.line, '\r');
	if (input.name && carriage_return && !strchr(input.line, '\n') && carriage_return[1])
		input_error("lines end with a bare carriage return; save them with LF or CRLF");
}

int input_peek(void)
{
	while (!*input.next && !input.ended)
		read_line();
	return *input.next ? (unsigned char)*input.next : EOF;
}

int input_take(void)
{
	int character = input_peek();
	if (character != EOF)
		input.next++;
	return character;
}
