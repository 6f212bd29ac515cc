/* The shell's start, and its loop: read a line, run it. */
#include <err.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "user/lib/launch.h"
#include "user/sh/sh.h"

enum {
	SCRIPT_DESCRIPTOR = 10 /* above those that a redirection can name */
};

struct shell shell;
static jmp_buf next_command;

_Noreturn void shell_abandon(void)
{
	shell.status = shell.interrupted ? STATUS_SIGNALLED + SIGINT : STATUS_USAGE;
	if (!shell.interactive)
		exit(shell.status);
	longjmp(next_command, 1);
}

static void note_interrupt(int number)
{
	(void)number;
	shell.interrupted = true;
}

/* The handler does not restart calls, so Ctrl-C also ends the shell's own read or wait. */
static void become_interactive(void)
{
	shell.interactive = true;
	sigaction(SIGINT, &(struct sigaction){ .sa_handler = note_interrupt }, NULL);
	signal(SIGQUIT, SIG_IGN);
	signal(SIGTSTP, SIG_IGN); /* commands too: nothing here could continue them */
	builtin_help(NULL);
}

static void open_script(const char *path)
{
	int file = open(path, O_RDONLY);
	if (file < 0)
		err(STATUS_NOT_FOUND, "%s", path);
	input_from_file(fcntl(file, F_DUPFD_CLOEXEC, SCRIPT_DESCRIPTOR), path);
	close(file);
}

/* Chooses the input. Returns the index of the argument that is $0. */
static int choose_input(int argc, char **argv)
{
	if (argc == 1) {
		input_from_file(STDIN_FILENO, NULL);
		if (isatty(STDIN_FILENO))
			become_interactive();
		return 0;
	}
	if (argc > 2 && strcmp(argv[1], "-c") == 0) {
		input_from_text(argv[2]);
		return argc > 3 ? 3 : 0;
	}
	if (argv[1][0] == '-')
		errx(STATUS_USAGE, "usage: sh [SCRIPT | -c COMMANDS] [ARGUMENT...]");
	open_script(argv[1]);
	return 1;
}

int main(int argc, char **argv)
{
	int first = choose_input(argc, argv);
	shell.arguments = argv + first;
	shell.argument_count = first ? argc - first - 1 : 0;
	shell.pid = getpid();
	obstack_init(&shell.memory);
	void *empty = obstack_alloc(&shell.memory, 0);

	setjmp(next_command);
	for (;;) {
		obstack_free(&shell.memory, empty);
		if (shell.interrupted)
			fputc('\n', stderr);
		shell.interrupted = false;
		job_collect();

		struct command *command = NULL;
		if (!parse_line(&command))
			return shell.status;
		run_command(command);
	}
}
