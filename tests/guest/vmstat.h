/* Figures from /proc, for guest tests. */
#pragma once

#include "check.h"

#include <ctype.h>

/* The number after the word, on the line of a file that begins with it. */
static inline long proc_number(const char *path, const char *word)
{
	FILE *file = fopen(path, "r");
	char line[128];
	long number = -1;

	CHECK(file != NULL);
	while (number < 0 && fgets(line, sizeof(line), file))
		if (strncmp(line, word, strlen(word)) == 0 && isblank(line[strlen(word)]))
			number = strtol(line + strlen(word), NULL, 10);
	fclose(file);
	CHECK(number >= 0);
	return number;
}

static inline long vmstat(const char *counter)
{
	return proc_number("/proc/vmstat", counter);
}

static inline long meminfo(const char *label)
{
	return proc_number("/proc/meminfo", label);
}
