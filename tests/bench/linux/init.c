/*
 * Process 1 of the Linux peer. It makes Linux look like Twohand to the launcher: the command is in
 * /etc/command, its output goes to the first serial port, and the @ lines to the second.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/sysinfo.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

enum {
	COMMAND_SIZE = 8192,
	MOST_WORDS = 127,
	FAILED = 125,
	NOT_FOUND = 127,
	KILLED_BY = 128
};

static void finish(int status)
{
	printf("@exit %d\n", status);
	fflush(stdout);
	for (;;)
		pause();
}

static void require(int succeeded, const char *what)
{
	if (succeeded)
		return;
	printf("@notice Linux: %s: %m\n", what);
	finish(FAILED);
}

static void set(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY);

	require(fd >= 0 && write(fd, value, strlen(value)) > 0 && close(fd) == 0, path);
}

/* The kernel passes on, in the environment, the words of its command line that it does not know. */
static void set_up_memory(void)
{
	mkdir("/sys", S_IRWXU);
	require(mount("proc", "/proc", "proc", 0, NULL) == 0, "/proc");
	require(mount("sysfs", "/sys", "sysfs", 0, NULL) == 0, "/sys");
	require(swapon("/dev/sdb", 0) == 0, "swapon");
	set("/sys/kernel/mm/lru_gen/enabled", getenv("mglru") ? "y" : "n");
	set("/proc/sys/vm/overcommit_memory", "1");
}

static int open_raw_terminal(void)
{
	struct termios mode;
	int fd = open("/dev/ttyS0", O_RDWR | O_CLOEXEC);

	require(fd >= 0 && tcgetattr(fd, &mode) == 0, "/dev/ttyS0");
	cfmakeraw(&mode);
	tcsetattr(fd, TCSANOW, &mode);
	return fd;
}

static void become_command(int terminal)
{
	static char text[COMMAND_SIZE], *words[MOST_WORDS + 1];
	ssize_t size = read(open("/etc/command", O_RDONLY | O_CLOEXEC), text, sizeof text - 1);

	for (ssize_t at = 0, count = 0; at < size && count < MOST_WORDS;
	     at += strlen(text + at) + 1)
		words[count++] = text + at;
	dup2(terminal, STDOUT_FILENO);
	dup2(terminal, STDERR_FILENO);
	setenv("PATH", "/bin", 1);
	execvp(words[0], words);
	perror(words[0]);
	_exit(NOT_FOUND);
}

int main(void)
{
	struct sysinfo memory;
	int status = 0;

	set_up_memory();
	int terminal = open_raw_terminal();
	sysinfo(&memory);
	printf("@stat free_kib_at_start %llu\n", 1ull * memory.freeram * memory.mem_unit / 1024);
	fflush(stdout);

	pid_t command = fork();
	require(command >= 0, "fork");
	if (command == 0)
		become_command(terminal);
	while (wait(&status) != command)
		;
	tcdrain(terminal);
	finish(WIFEXITED(status) ? WEXITSTATUS(status) : KILLED_BY + WTERMSIG(status));
}
