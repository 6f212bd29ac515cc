/*
 * Turning a process into a command, as init and the shell both do. The statuses are those of
 * POSIX (Shell Command Language, 2.8.2).
 */
#pragma once

#define SHELL_PATH "/bin/sh"

enum {
	STATUS_USAGE = 2,
	STATUS_NOT_EXECUTABLE = 126,
	STATUS_NOT_FOUND = 127,
	STATUS_SIGNALLED = 128, /* plus the signal's number */
};

/* Converts what wait() reports to a shell's status. */
int launch_status(int waited);

_Noreturn void launch_fail(const char *name, const char *why, int status);

/* Becomes the program words[0], from /bin unless it has a slash, or exits saying why not. */
_Noreturn void launch(char **words);
