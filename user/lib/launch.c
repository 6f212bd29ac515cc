/* Starting a command, and saying in plain words why one does not start. */
#include "user/lib/launch.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

int launch_status(int waited)
{
	return WIFSIGNALED(waited) ? STATUS_SIGNALLED + WTERMSIG(waited) : WEXITSTATUS(waited);
}

_Noreturn void launch_fail(const char *name, const char *why, int status)
{
	dprintf(STDERR_FILENO, "%s: %s\n", name, why);
	_exit(status);
}

/* Hands a text file to the shell. Returns only on failure. */
static void launch_script(char *path, char **words)
{
	size_t count = 0;
	while (words[count])
		count++;
	char *arguments[count + 2];
	arguments[0] = SHELL_PATH;
	arguments[1] = path;
	memcpy(arguments + 2, words + 1, count * sizeof *words);
	execv(SHELL_PATH, arguments);
}

_Noreturn void launch(char **words)
{
	static const char crlf_script[] = "#!" SHELL_PATH "\r";
	const char *name = words[0];
	char path[PATH_MAX];
	if (snprintf(path, sizeof path, "%s%s", strchr(name, '/') ? "" : "/bin/", name) >= PATH_MAX)
		launch_fail(name, strerror(ENAMETOOLONG), STATUS_NOT_FOUND);
	execv(path, words);

	int error = errno;
	char head[EI_NIDENT] = { 0 };
	int file = open(path, O_RDONLY | O_CLOEXEC);
	if (!*name || (file < 0 && (error == ENOENT || error == ENOTDIR)))
		launch_fail(name, "no such program", STATUS_NOT_FOUND);
	if (read(file, head, sizeof head) < 0)
		launch_fail(name, strerror(errno == EISDIR ? errno : error), STATUS_NOT_EXECUTABLE);

	const char *why = error == ENOENT ? "its interpreter is missing" : strerror(error);
	if (memcmp(head, ELFMAG, SELFMAG) == 0) {
		if (head[EI_CLASS] == ELFCLASS64)
			why = "a 64-bit program; build it with i686-linux-gnu-gcc -static";
	} else if (error == ENOEXEC || memcmp(head, crlf_script, strlen(crlf_script)) == 0) {
		launch_script(path, words);
	}
	launch_fail(name, why, STATUS_NOT_EXECUTABLE);
}
