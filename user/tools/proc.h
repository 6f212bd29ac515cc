/* Reading the kernel's figures from /proc. These exit with a message if a file is not there. */
#pragma once

#include <stdio.h>

enum {
	PAGE_KIB = 4
};

/* The lines of /proc/meminfo, /proc/vmstat and /proc/stat at one moment. */
struct figures {
	double time;
	char text[8192];
};

FILE *proc_open(const char *path);
void proc_read_figures(struct figures *figures);

/* Returns the first number on the line that starts with `name`, or -1 if there is none. */
long long proc_figure(const struct figures *figures, const char *name);

/* How fast a counter rose, each second. */
long long proc_rate(const struct figures *before, const struct figures *after, const char *name);

struct cpu_shares {
	int user, system, idle; /* per cent */
};

struct cpu_shares proc_cpu_shares(const struct figures *before, const struct figures *after);
