/* Figures from /proc, by name. */
#include "user/tools/proc.h"

#include <err.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "user/lib/stopwatch.h"

/* The columns of the line "cpu" in /proc/stat. */
enum {
	CPU_USER,
	CPU_NICE,
	CPU_SYSTEM,
	CPU_IDLE,
	CPU_COLUMNS
};

FILE *proc_open(const char *path)
{
	FILE *file = fopen(path, "r");
	if (!file)
		err(EXIT_FAILURE, "%s", path);
	return file;
}

void proc_read_figures(struct figures *figures)
{
	static const char *const paths[] = { "/proc/meminfo", "/proc/vmstat", "/proc/stat", NULL };
	size_t length = 0;
	for (const char *const *path = paths; *path; path++) {
		FILE *file = proc_open(*path);
		length += fread(figures->text + length, 1, sizeof figures->text - 1 - length, file);
		fclose(file);
	}
	figures->text[length] = '\0';
	figures->time = stopwatch_now();
}

/* Returns what follows the name and its colon or space, or NULL. */
static char *find(const struct figures *figures, const char *name)
{
	size_t length = strlen(name);
	for (char *at = strstr(figures->text, name); at; at = strstr(at + 1, name))
		if ((at == figures->text || at[-1] == '\n') &&
		    (at[length] == ':' || at[length] == ' '))
			return at + length + 1;
	return NULL;
}

long long proc_figure(const struct figures *figures, const char *name)
{
	const char *number = find(figures, name);
	return number ? strtoll(number, NULL, 10) : -1;
}

long long proc_rate(const struct figures *before, const struct figures *after, const char *name)
{
	uint32_t rise = proc_figure(after, name) - proc_figure(before, name); /* counters wrap */
	return (long long)(rise / (after->time - before->time));
}

struct cpu_shares proc_cpu_shares(const struct figures *before, const struct figures *after)
{
	char *earlier = find(before, "cpu");
	char *later = find(after, "cpu");
	int ticks[CPU_COLUMNS] = { 0 };
	int total = 0;
	for (int column = 0; earlier && later && column < CPU_COLUMNS; column++) {
		ticks[column] = (int)(strtoll(later, &later, 10) - strtoll(earlier, &earlier, 10));
		total += ticks[column];
	}
	if (total == 0)
		return (struct cpu_shares){ 0 };
	return (struct cpu_shares){
		.user = 100 * (ticks[CPU_USER] + ticks[CPU_NICE]) / total,
		.system = 100 * ticks[CPU_SYSTEM] / total,
		.idle = 100 * ticks[CPU_IDLE] / total,
	};
}
