/* Runs a command's tree: forks, pipes and redirections. */
#include <ctype.h>
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "user/lib/launch.h"
#include "user/sh/sh.h"

enum {
	DESCRIPTORS = 10, /* that a redirection can name */
	NEW_FILE_MODE = 0666,
};

static _Noreturn void run_and_exit(const struct command *command);

/* Returns a new descriptor for what the redirection names, or -1. */
static int open_target(const char *how, const char *target)
{
	if (how[1] == '&') {
		bool digit = isdigit((unsigned char)target[0]) && !target[1];
		return dup(digit ? target[0] - '0' : -1);
	}
	if (how[0] == '<')
		return open(target, O_RDONLY);
	return open(target, O_WRONLY | O_CREAT | (how[1] ? O_APPEND : O_TRUNC), NEW_FILE_MODE);
}

static void move_descriptor(int from, int to)
{
	if (from == to)
		return;
	dup2(from, to);
	close(from);
}

/* Returns false, after a message, at the first redirection that fails. */
static bool redirect(const struct command *command)
{
	for (const struct redirect *each = command->redirects; each; each = each->next) {
		const char *target = expand_single(each->target);
		int file = open_target(each->how, target);
		if (file < 0) {
			warn("%s", target);
			return false;
		}
		move_descriptor(file, each->descriptor);
	}
	return true;
}

static void run_loop(const struct command *loop, char **values)
{
	shell.status = 0;
	for (; *values && !shell.interrupted; values++) {
		setenv(loop->variable, *values, true);
		run_command(loop->left);
	}
}

/* Runs a loop or a builtin in the shell's own process, whose descriptors it then puts back. */
static void run_here(const struct command *command, char **arguments)
{
	int saved[DESCRIPTORS] = { 0 };
	for (const struct redirect *each = command->redirects; each; each = each->next)
		if (!saved[each->descriptor])
			saved[each->descriptor] =
				fcntl(each->descriptor, F_DUPFD_CLOEXEC, DESCRIPTORS);

	if (!redirect(command))
		shell.status = EXIT_FAILURE;
	else if (command->kind == COMMAND_FOR)
		run_loop(command, arguments);
	else
		shell.status = *arguments ? builtin_find(*arguments)(arguments) : 0;
	fflush(stdout);

	for (int descriptor = 0; descriptor < DESCRIPTORS; descriptor++)
		if (saved[descriptor] > 0)
			move_descriptor(saved[descriptor], descriptor);
		else if (saved[descriptor] < 0)
			close(descriptor);
}

static bool is_assignment(const struct word *word)
{
	size_t length = word ? expand_name_length(word->text) : 0;
	return length && word->text[length] == '=';
}

static void assign_variables(const struct word *word)
{
	for (; is_assignment(word); word = word->next) {
		size_t length = expand_name_length(word->text);
		const char *value = expand_single(word->text + length + 1);
		setenv(obstack_copy0(&shell.memory, word->text, length), value, true);
	}
}

/* If the process is `disposable`, a program takes its place instead of a child's. */
static void run_simple(const struct command *command, bool disposable)
{
	const struct word *first = command->words;
	while (is_assignment(first))
		first = first->next;
	char **arguments = expand_words(first);
	if (!*arguments || builtin_find(*arguments)) {
		assign_variables(command->words);
		run_here(command, arguments);
		return;
	}

	pid_t child = disposable ? 0 : job_fork();
	if (child == 0) {
		assign_variables(command->words);
		if (!redirect(command))
			_exit(EXIT_FAILURE);
		launch(arguments);
	}
	shell.status = job_await(child);
}

/* Starts one side of a pipe, with that end of it as its standard input or output. */
static pid_t start_side(const struct command *side, const int ends[2], int standard)
{
	pid_t child = job_fork();
	if (child == 0) {
		close(ends[!standard]);
		move_descriptor(ends[standard], standard);
		run_and_exit(side);
	}
	close(ends[standard]);
	return child;
}

static void run_pipe(const struct command *command)
{
	int ends[2];
	if (pipe(ends) < 0) {
		warn("pipe");
		shell.status = EXIT_FAILURE;
		return;
	}
	pid_t writer = start_side(command->left, ends, STDOUT_FILENO);
	pid_t reader = start_side(command->right, (int[]){ ends[0], -1 }, STDIN_FILENO);
	job_await(writer);
	shell.status = job_await(reader);
}

static const char *name_of(const struct command *command)
{
	while (command->left)
		command = command->left;
	return command->words ? command->words->text : "";
}

/* A job gets a process group, so that it can be killed whole, and no part in the terminal. */
static void run_background(const struct command *command)
{
	pid_t child = job_fork();
	if (child == 0) {
		setpgid(0, 0);
		signal(SIGINT, SIG_IGN);
		signal(SIGQUIT, SIG_IGN);
		move_descriptor(open("/dev/null", O_RDONLY), STDIN_FILENO);
		run_and_exit(command);
	}
	shell.status = child < 0;
	if (child > 0) {
		setpgid(child, child);
		job_add(child, name_of(command));
	}
}

static void run_subshell(const struct command *command)
{
	pid_t child = job_fork();
	if (child == 0) {
		if (!redirect(command))
			_exit(EXIT_FAILURE);
		run_and_exit(command->left);
	}
	shell.status = job_await(child);
}

static _Noreturn void run_and_exit(const struct command *command)
{
	if (command && command->kind == COMMAND_SIMPLE)
		run_simple(command, true);
	else
		run_command(command);
	_exit(shell.status);
}

void run_command(const struct command *command)
{
	if (!command || shell.interrupted)
		return;
	void *mark = obstack_alloc(&shell.memory, 0);
	switch (command->kind) {
	case COMMAND_SIMPLE:
		run_simple(command, false);
		break;
	case COMMAND_SEQUENCE:
	case COMMAND_AND:
	case COMMAND_OR:
		run_command(command->left);
		if (command->kind != (shell.status ? COMMAND_AND : COMMAND_OR))
			run_command(command->right);
		break;
	case COMMAND_PIPE:
		run_pipe(command);
		break;
	case COMMAND_BACKGROUND:
		run_background(command->left);
		break;
	case COMMAND_SUBSHELL:
		run_subshell(command);
		break;
	case COMMAND_FOR:
		run_here(command, expand_words(command->words));
		break;
	}
	obstack_free(&shell.memory, mark);
}
