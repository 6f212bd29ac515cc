/*
 * The first process. It runs the command in /etc/command, or the shell if there is none, collects
 * orphans meanwhile, and exits with the command's status. The kernel then shuts down.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "user/lib/launch.h"

#define COMMAND_PATH "/etc/command"

/* Returns the words of the command file, each of which ends with a NUL, or NULL if it has none. */
static char **read_command(void)
{
	struct stat status;
	int file = open(COMMAND_PATH, O_RDONLY | O_CLOEXEC);
	if (file < 0 || fstat(file, &status) < 0 || status.st_size == 0)
		return NULL;

	size_t size = status.st_size;
	char *text = calloc(size + 1, 1);
	char **words = calloc(size + 1, sizeof *words);
	if (!text || !words || read(file, text, size) != (ssize_t)size)
		launch_fail(COMMAND_PATH, strerror(errno), STATUS_NOT_EXECUTABLE);
	for (size_t at = 0, count = 0; at < size; at += strlen(text + at) + 1)
		words[count++] = text + at;
	return words;
}

static _Noreturn void become_command(void)
{
	static char *environment[] = { "PATH=/bin", "HOME=/tmp", "TERM=vt100", NULL };
	static char *shell[] = { "sh", NULL };
	char **words = read_command();
	environ = environment;
	launch(words ? words : shell);
}

int main(void)
{
	pid_t command = fork();
	if (command < 0)
		launch_fail("init", strerror(errno), STATUS_NOT_EXECUTABLE);
	if (command == 0)
		become_command();

	/* Ctrl-C is for the command. */
	signal(SIGINT, SIG_IGN);
	signal(SIGQUIT, SIG_IGN);
	for (;;) {
		int waited = 0;
		pid_t ended = wait(&waited);
		if (ended == command)
			return launch_status(waited);
		if (ended < 0 && errno != EINTR)
			launch_fail("init", strerror(errno), EXIT_FAILURE);
	}
}
