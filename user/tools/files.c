/* Tools for files and folders. */
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "user/tools/tools.h"

enum {
	OPEN_FOLDERS = 8 /* at once, while a tree is removed */
};

static void list_entry(int folder, const char *name)
{
	static const char kinds[] = "?pc?d?b?-?l?s???"; /* by the top four bits of the mode */
	struct stat status;
	if (tool_option('l') && fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
		putchar(kinds[IFTODT(status.st_mode)]);
		for (int bit = 0; bit < 9; bit++)
			putchar(status.st_mode & S_IRUSR >> bit ? "rwx"[bit % 3] : '-');
		printf(" %10lld ", (long long)status.st_size);
	}
	puts(name);
}

static void list(const char *path)
{
	struct dirent **entries = NULL;
	int count = scandir(path, &entries, NULL, versionsort);
	if (count < 0) {
		if (errno == ENOTDIR && access(path, F_OK) == 0)
			list_entry(AT_FDCWD, path);
		else
			tool_complain(path);
		return;
	}
	int folder = open(path, O_RDONLY | O_DIRECTORY);
	for (int i = 0; i < count; i++) {
		if (entries[i]->d_name[0] != '.' || tool_option('a'))
			list_entry(folder, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	close(folder);
}

static bool is_folder(const char *path)
{
	struct stat status;
	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

TOOL(ls, "al", 0, "[-al] [PATH...]")
{
	if (!*operands)
		list(".");
	for (char **path = operands; *path; path++) {
		if (operands[1] && is_folder(*path))
			printf("%s:\n", *path);
		list(*path);
	}
	return 0;
}

/* Applies a call that returns 0 or -1 to each path. */
static int for_each_path(char **paths, int (*call)(const char *path))
{
	for (; *paths; paths++)
		if (call(*paths) != 0)
			tool_complain(*paths);
	return 0;
}

static int remove_found(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	return remove(path);
}

static int remove_path(const char *path)
{
	int result = tool_option('r') ? nftw(path, remove_found, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS)
				      : unlink(path);
	return result != 0 && errno == ENOENT && tool_option('f') ? 0 : result;
}

TOOL(rm, "fr", 1, "[-fr] PATH...")
{
	return for_each_path(operands, remove_path);
}

static int make_folder(const char *path)
{
	if (!tool_option('p'))
		return mkdir(path, ACCESSPERMS);
	for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
		char parent[PATH_MAX];
		snprintf(parent, sizeof parent, "%.*s", (int)(slash - path), path);
		mkdir(parent, ACCESSPERMS);
	}
	return is_folder(path) ? 0 : mkdir(path, ACCESSPERMS);
}

TOOL(mkdir, "p", 1, "[-p] FOLDER...")
{
	return for_each_path(operands, make_folder);
}

TOOL(rmdir, "", 1, "FOLDER...")
{
	return for_each_path(operands, rmdir);
}

/* Applies `call` to each operand but the last, and the last or that name within it. */
static int for_each_source(char **operands, int (*call)(const char *from, const char *to))
{
	char **last = operands;
	while (last[1])
		last++;
	bool into = is_folder(*last);
	if (!into && last - operands > 1)
		errx(EXIT_FAILURE, "%s is not a folder", *last);
	for (; operands < last; operands++) {
		char inside[2 * PATH_MAX];
		snprintf(inside, sizeof inside, "%s/%s", *last, basename(*operands));
		if (call(*operands, into ? inside : *last) != 0)
			err(EXIT_FAILURE, "%s to %s", *operands, *last);
	}
	return 0;
}

static int copy_file(const char *from, const char *to)
{
	struct stat source;
	struct stat target;
	if (stat(from, &source) != 0)
		return -1;
	if (S_ISDIR(source.st_mode))
		errx(EXIT_FAILURE, "%s is a folder", from);
	if (stat(to, &target) == 0 && source.st_ino == target.st_ino &&
	    source.st_dev == target.st_dev)
		errx(EXIT_FAILURE, "%s and %s are the same file", from, to);

	FILE *input = fopen(from, "r");
	if (!input)
		return -1;
	int created = creat(to, source.st_mode & ACCESSPERMS);
	FILE *output = created < 0 ? NULL : fdopen(created, "w");
	if (output)
		tool_copy(input, output);
	fclose(input);
	return output ? fclose(output) : -1;
}

TOOL(cp, "", 2, "FILE... TARGET")
{
	return for_each_source(operands, copy_file);
}

TOOL(mv, "", 2, "PATH... TARGET")
{
	return for_each_source(operands, rename);
}

TOOL(pwd, "", 0, "")
{
	char path[PATH_MAX];
	if (!getcwd(path, sizeof path))
		err(EXIT_FAILURE, ".");
	puts(path);
	return 0;
}

TOOL(sync, "", 0, "")
{
	sync();
	return 0;
}
