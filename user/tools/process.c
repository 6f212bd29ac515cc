/* Tools that run, time and list processes. */
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "user/lib/launch.h"
#include "user/lib/stopwatch.h"
#include "user/tools/proc.h"
#include "user/tools/tools.h"

TOOL(true, NULL, 0, "")
{
	return 0;
}

TOOL(false, NULL, 0, "")
{
	return 1;
}

TOOL(sleep, "", 1, "SECONDS")
{
	stopwatch_sleep(argument_seconds(operands[0]));
	return 0;
}

TOOL(nice, "n:", 1, "[-n STEP] PROGRAM [ARGUMENT...]")
{
	const char *step = tool_option('n') ? tool_option('n') : "10";
	errno = 0;
	if (nice(argument_parse(step, "STEP", PRIO_MIN - PRIO_MAX, PRIO_MAX - PRIO_MIN)) == -1 &&
	    errno)
		err(EXIT_FAILURE, "%s", step);
	launch(operands);
}

TOOL(time, "", 1, "PROGRAM [ARGUMENT...]")
{
	double start = stopwatch_now();
	pid_t child = fork();
	if (child == 0)
		launch(operands);
	int waited = 0;
	struct rusage usage;
	if (child < 0 || wait4(child, &waited, 0, &usage) < 0)
		err(EXIT_FAILURE, "%s", *operands);
	fprintf(stderr, "%.2f s (%.2f user, %.2f system), %ld faults with I/O, %ld without\n",
		stopwatch_now() - start, stopwatch_seconds(usage.ru_utime),
		stopwatch_seconds(usage.ru_stime), usage.ru_majflt, usage.ru_minflt);
	return launch_status(waited);
}

TOOL(ps, "", 0, "")
{
	tool_copy(proc_open("/proc/jobs"), stdout);
	return 0;
}
