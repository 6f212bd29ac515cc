/* Runs a command and then prints how long it took, in the form that vmload uses. */
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct timespec start, end;
	int status;

	if (argc < 2) {
		fputs("usage: timed PROGRAM ARG...\n", stderr);
		return 2;
	}
	clock_gettime(CLOCK_MONOTONIC, &start);
	if (fork() == 0) {
		execvp(argv[1], argv + 1);
		perror(argv[1]);
		_exit(127);
	}
	if (wait(&status) < 0 || status != 0)
		return 1;
	clock_gettime(CLOCK_MONOTONIC, &end);
	printf("timed ns=%lld ops=1\n",
	       (end.tv_sec - start.tv_sec) * 1000000000ll + end.tv_nsec - start.tv_nsec);
	return 0;
}
