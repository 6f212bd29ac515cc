/* The shell's children: waiting for those in the foreground, and the table of background jobs. */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "user/lib/launch.h"
#include "user/sh/sh.h"

enum {
	NAME_SIZE = 24
};

/* Newest first. A job that has ended stays until someone has been told its status. */
static struct job {
	int number;
	pid_t pid;
	bool ended;
	int status;
	char name[NAME_SIZE];
	struct job *next;
} * jobs;

pid_t job_fork(void)
{
	pid_t child = fork();
	if (child < 0)
		warn("cannot fork");
	if (child != 0)
		return child;
	if (shell.interactive) {
		signal(SIGINT, SIG_DFL);
		signal(SIGQUIT, SIG_DFL);
	}
	shell.interactive = false;
	jobs = NULL;
	return 0;
}

int job_await(pid_t pid)
{
	int waited = 0;
	if (pid < 0)
		return EXIT_FAILURE;
	while (waitpid(pid, &waited, 0) < 0)
		if (errno != EINTR)
			return EXIT_FAILURE;
	if (WIFSIGNALED(waited) && WTERMSIG(waited) != SIGINT && WTERMSIG(waited) != SIGPIPE)
		fprintf(stderr, "%s\n", strsignal(WTERMSIG(waited)));
	return launch_status(waited);
}

void job_add(pid_t pid, const char *name)
{
	struct job *job = malloc(sizeof *job);
	if (!job)
		err(EXIT_FAILURE, "jobs");
	*job = (struct job){ .number = jobs ? jobs->number + 1 : 1, .pid = pid, .next = jobs };
	snprintf(job->name, sizeof job->name, "%s", name);
	jobs = job;
	shell.last_job = pid;
	if (shell.interactive)
		fprintf(stderr, "[%d] %d\n", job->number, pid);
}

/* Returns whether the job has ended. Unless `options` has WNOHANG, waits for that or Ctrl-C. */
static bool has_ended(struct job *job, int options)
{
	int waited = 0;
	if (!job->ended && waitpid(job->pid, &waited, options) == job->pid) {
		job->ended = true;
		job->status = launch_status(waited);
	}
	return job->ended;
}

static void forget(struct job **link)
{
	struct job *job = *link;
	*link = job->next;
	free(job);
}

void job_collect(void)
{
	for (struct job **link = &jobs; *link;) {
		struct job *job = *link;
		if (has_ended(job, WNOHANG) && shell.interactive) {
			fprintf(stderr, "[%d] %s ended with status %d\n", job->number, job->name,
				job->status);
			forget(link);
		} else {
			link = &job->next;
		}
	}
}

/* Returns the link to the job that "%N" or a process number names, or NULL after a message. */
static struct job **find(const char *word)
{
	char *end = NULL;
	bool by_number = *word == '%';
	long wanted = strtol(word + by_number, &end, 10);
	for (struct job **link = &jobs; *link && !*end; link = &(*link)->next)
		if (wanted == (by_number ? (*link)->number : (*link)->pid))
			return link;
	warnx("%s: no such job", word);
	return NULL;
}

pid_t job_lookup(const char *word)
{
	struct job **link = find(word);
	return link ? (*link)->pid : 0;
}

int job_list(char **arguments)
{
	(void)arguments;
	for (struct job *job = jobs; job; job = job->next)
		if (!has_ended(job, WNOHANG))
			printf("[%d] %d %s\n", job->number, job->pid, job->name);
	return 0;
}

static int wait_for(struct job **link)
{
	if (!link)
		return STATUS_NOT_FOUND;
	if (!has_ended(*link, 0))
		return STATUS_SIGNALLED + SIGINT;
	int status = (*link)->status;
	forget(link);
	return status;
}

int job_wait(char **arguments)
{
	int status = 0;
	while (!arguments[1] && jobs && !shell.interrupted)
		wait_for(&jobs);
	while (*++arguments && !shell.interrupted)
		status = wait_for(find(*arguments));
	return shell.interrupted ? STATUS_SIGNALLED + SIGINT : status;
}
