/* Small files for guest tests. */
#pragma once

#include "pressure.h"

#include <sys/stat.h>
#include <sys/syscall.h>

#define NOWHERE ((void *)PAGE) /* never mapped */

#define CHECK_TEXT(path, text) CHECK(file_holds(path, text))

static inline void enter_new_directory(void)
{
	char path[] = "/tmp/caseXXXXXX";

	CHECK(mkdtemp(path) && chdir(path) == 0);
}

static inline void put_text(const char *path, const char *text)
{
	int fd = open(path, O_CREAT | O_TRUNC | O_WRONLY, 0644);

	CHECK_EQ(write(fd, text, strlen(text)), strlen(text));
	CHECK_EQ(close(fd), 0);
}

static inline bool file_holds(const char *path, const char *text)
{
	char found[256] = "";
	int fd = open(path, O_RDONLY);

	return read(fd, found, sizeof found - 1) >= 0 && close(fd) == 0 && strcmp(found, text) == 0;
}

static inline struct stat status_at(const char *path)
{
	struct stat status;

	CHECK_EQ(lstat(path, &status), 0);
	return status;
}

static inline struct stat status_of_file(int fd)
{
	struct stat status;

	CHECK_EQ(fstat(fd, &status), 0);
	return status;
}
