/* The commands that change or ask the shell itself, and so cannot be programs. */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/reboot.h>
#include <unistd.h>

#include "user/lib/launch.h"
#include "user/sh/sh.h"

int builtin_help(char **arguments)
{
	(void)arguments;
	fputs("This is Twohand. Things to try:\n"
	      "  sweep 24              page through 24 MiB; also random, locality, matrix\n"
	      "  mix                   four jobs that do not fit together\n"
	      "  vmset load=off; mix   the same without load control (vmset lists the settings)\n"
	      "  mix 4 8 60 > /tmp/log & vmtop      watch the frames and the clock's hands\n"
	      "  ls /bin /proc         the other tools, and what the kernel shows\n"
	      "Ctrl-C stops a program, help shows this again, and halt leaves.\n",
	      stdout);
	return fflush(stdout) != 0;
}

static int change_folder(char **arguments)
{
	const char *home = getenv("HOME");
	const char *folder = arguments[1] ? arguments[1] : home ? home : "/";
	if (chdir(folder) == 0)
		return 0;
	warn("cd: %s", folder);
	return EXIT_FAILURE;
}

static int leave(char **arguments)
{
	char *end = "";
	int status = arguments[1] ? (int)strtol(arguments[1], &end, 10) : shell.status;
	if (*end)
		warnx("exit: '%s' is not a number", arguments[1]);
	_exit(*end ? STATUS_USAGE : status);
}

static int halt(char **arguments)
{
	(void)arguments;
	reboot(RB_POWER_OFF);
	warn("halt");
	return EXIT_FAILURE;
}

static int replace_shell(char **arguments)
{
	if (arguments[1])
		launch(arguments + 1);
	warnx("usage: exec PROGRAM [ARGUMENT...]");
	return STATUS_USAGE;
}

static int export_variables(char **arguments)
{
	while (*++arguments) {
		char *value = strchr(*arguments, '=');
		if (value) {
			*value++ = '\0';
			setenv(*arguments, value, true);
		}
	}
	return 0;
}

/* Returns the signal that "9", "KILL" or "SIGKILL" names, or -1. */
static int signal_named(const char *name)
{
	char *end = NULL;
	long number = strtol(name, &end, 10);
	if (end != name)
		return *end || number >= NSIG ? -1 : (int)number;
	if (strncasecmp(name, "SIG", strlen("SIG")) == 0)
		name += strlen("SIG");
	for (int each = 1; each < NSIG; each++)
		if (sigabbrev_np(each) && strcasecmp(name, sigabbrev_np(each)) == 0)
			return each;
	return -1;
}

/* Signals a process, or all of the job "%N". Returns false after a message. */
static bool signal_target(const char *target, int number)
{
	char *end = "";
	long pid = *target == '%' ? -job_lookup(target) : strtol(target, &end, 10);
	if (*target == '%' && pid == 0)
		return false;
	errno = ESRCH;
	if (*target && !*end && kill((pid_t)pid, number) == 0)
		return true;
	warn("kill: %s", target);
	return false;
}

static int send_signal(char **arguments)
{
	int number = SIGTERM;
	if (arguments[1] && arguments[1][0] == '-')
		number = signal_named(*++arguments + 1);
	if (number < 0 || !arguments[1]) {
		warnx("usage: kill [-SIGNAL] PID|%%JOB...");
		return STATUS_USAGE;
	}
	bool sent = true;
	while (*++arguments)
		sent &= signal_target(*arguments, number);
	return !sent;
}

builtin *builtin_find(const char *name)
{
	static const struct {
		const char *name;
		builtin *run;
	} builtins[] = {
		{ "cd", change_folder },        { "exec", replace_shell }, { "exit", leave },
		{ "export", export_variables }, { "halt", halt },          { "help", builtin_help },
		{ "jobs", job_list },           { "kill", send_signal },   { "wait", job_wait },
	};
	for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++)
		if (strcmp(name, builtins[i].name) == 0)
			return builtins[i].run;
	return NULL;
}
