/* Shows what a program gets from the launcher and gives back to it. The first argument chooses. */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int copy(FILE *file)
{
	if (!file)
		return EXIT_FAILURE;
	for (int byte; (byte = getc(file)) != EOF;)
		putchar(byte);
	return EXIT_SUCCESS;
}

static int fill(const char *path, int mebibytes)
{
	static char block[1 << 20];
	FILE *file = fopen(path, "w");
	for (int i = 0; file && i < mebibytes; i++)
		if (fwrite(block, sizeof block, 1, file) != 1)
			return EXIT_FAILURE;
	return !file || fclose(file) != 0;
}

static int append(const char *path, const char *text)
{
	FILE *file = fopen(path, "a");
	return !file || fputs(text, file) < 0 || fclose(file) != 0 || copy(fopen(path, "r"));
}

int main(int argc, char **argv)
{
	const char *mode = argv[1];
	if (strcmp(mode, "arguments") == 0)
		for (int i = 2; i < argc; i++)
			printf("[%s]", argv[i]);
	if (strcmp(mode, "input") == 0)
		return copy(stdin);
	if (strcmp(mode, "show") == 0)
		return copy(fopen(argv[2], "r"));
	if (strcmp(mode, "append") == 0)
		return append(argv[2], argv[3]);
	if (strcmp(mode, "fill") == 0)
		return fill(argv[2], atoi(argv[3]));
	if (strcmp(mode, "root") == 0)
		return (int)sqrt(atof(argv[2]));
	if (strcmp(mode, "signal") == 0)
		raise(atoi(argv[2]));
	if (strcmp(mode, "wait") == 0) {
		puts("waiting");
		fflush(stdout);
		pause();
	}
	return EXIT_SUCCESS;
}
