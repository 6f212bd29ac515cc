/* Tools that show and change the state of the virtual memory system. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/swap.h>
#include <unistd.h>

#include "user/lib/stopwatch.h"
#include "user/tools/proc.h"
#include "user/tools/tools.h"

enum {
	LINES_A_HEADING = 20
};

static void show_use(const struct figures *now, const char *label, const char *total_name,
		     const char *free_name)
{
	long long total = proc_figure(now, total_name);
	long long unused = proc_figure(now, free_name);
	printf("%-5s %10lld %10lld %10lld\n", label, total, total - unused, unused);
}

TOOL(free, "", 0, "")
{
	static struct figures now;
	proc_read_figures(&now);
	printf("%-5s %10s %10s %10s\n", "KiB", "total", "used", "free");
	show_use(&now, "Mem:", "MemTotal", "MemFree");
	show_use(&now, "Swap:", "SwapTotal", "SwapFree");
	return 0;
}

static void show_interval(const struct figures *before, const struct figures *now)
{
	struct cpu_shares cpu = proc_cpu_shares(before, now);
	printf("%3lld %4lld %4lld %7lld %7lld %7lld", proc_figure(now, "procs_running"),
	       proc_figure(now, "procs_blocked"), proc_figure(now, "nr_suspended"),
	       proc_figure(now, "MemFree"), proc_figure(now, "nr_modified_list") * PAGE_KIB,
	       proc_figure(now, "SwapTotal") - proc_figure(now, "SwapFree"));
	static const char *const counters[] = { "pgfault", "reclaims",      "pswpin",
						"pswpout", "pages_scanned", NULL };
	for (const char *const *counter = counters; *counter; counter++)
		printf(" %6lld", proc_rate(before, now, *counter));
	printf(" %3d %3d %3d\n", cpu.user, cpu.system, cpu.idle);
	fflush(stdout);
}

TOOL(vmstat, "", 0, "[SECONDS [COUNT]]")
{
	static struct figures before, now;
	double seconds = operands[0] ? argument_seconds(operands[0]) : 1;
	int count = operands[0] ? argument_next(&operands, "COUNT", INT_MAX, INT_MAX) : 1;
	proc_read_figures(&now);
	for (int line = 0; line < count; line++) {
		if (line % LINES_A_HEADING == 0)
			puts("--processes-- ----------KiB---------- "
			     "----------pages a second---------- ---CPU %---\n"
			     "run disk susp    free  modif. swapped "
			     "faults recl'd     in    out   scan usr sys idl");
		before = now;
		stopwatch_sleep(seconds);
		proc_read_figures(&now);
		show_interval(&before, &now);
	}
	return 0;
}

/*
 * Prints one setting in full, or all of them in brief if `name` is NULL. A line of /proc/settings
 * has the name, the value, the valid values and the help, with tabs between them.
 */
static bool show_settings(const char *name)
{
	FILE *table = proc_open("/proc/settings");
	bool found = false;
	char *line = NULL;
	size_t size = 0;
	while (getline(&line, &size, table) > 0) {
		char *help = line;
		const char *key = strsep(&help, "\t");
		const char *value = strsep(&help, "\t");
		const char *valid = strsep(&help, "\t");
		if (!name)
			printf("%s=%s\n", key, value);
		else if (strcmp(name, key) == 0)
			found = printf("%s=%s\n  %s  Values: %s\n", key, value, help, valid);
	}
	free(line);
	fclose(table);
	return found;
}

static bool change_setting(const char *name, const char *value)
{
	if (!*value)
		errx(EXIT_USAGE, "'%s=' lacks a value", name);
	char path[PATH_MAX];
	snprintf(path, sizeof path, "/proc/sys/vm/%s", name);
	int file = open(path, O_WRONLY);
	if (file < 0)
		return false;
	bool changed = dprintf(file, "%s\n", value) > 0;
	close(file);
	return changed;
}

TOOL(vmset, "", 0, "[NAME | NAME=VALUE]...")
{
	int status = 0;
	if (!*operands) {
		show_settings(NULL);
		if (tool_has_screen())
			puts("'vmset NAME' explains a setting, and 'vmset NAME=VALUE' changes it.");
	}
	for (; *operands; operands++) {
		char *value = *operands;
		const char *name = strsep(&value, "=");
		if (value ? change_setting(name, value) : show_settings(name))
			continue;
		status = EXIT_FAILURE;
		if (value && errno != ENOENT) {
			warnx("%s stays as it was", name); /* the kernel has said why */
		} else {
			warnx("there is no setting '%s'; vmset alone lists them", name);
		}
	}
	return status;
}

TOOL(swapon, "p:", 1, "[-p PRIORITY] DEVICE")
{
	int flags = 0;
	if (tool_option('p'))
		flags = SWAP_FLAG_PREFER |
			argument_parse(tool_option('p'), "PRIORITY", 0, SWAP_FLAG_PRIO_MASK);
	if (swapon(*operands, flags) != 0)
		tool_complain(*operands);
	return 0;
}

TOOL(swapoff, "", 1, "DEVICE")
{
	if (swapoff(*operands) != 0)
		tool_complain(*operands);
	return 0;
}
