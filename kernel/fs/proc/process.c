/* The files of /proc/PID, but for the maps. */
#include "kernel/fs/proc/proc.h"
#include "lib/string.h"
#include "mm/space/space.h"

#define USUAL_PRIORITY 20 /* Linux's, at nice 0 */

const struct space *proc_space(const struct process *process)
{
	static const struct space none;

	return process->job.space ? process->job.space : &none;
}

static int parent_pid(const struct process *process)
{
	return process->parent ? process->parent->job.pid : 0;
}

PROC_PROCESS_FILE(cmdline)
{
	if (text->process->state != PROCESS_ZOMBIE)
		text->length = text->process->command_length;
	memcpy(text->bytes, text->process->command, text->length);
}

PROC_PROCESS_FILE(comm)
{
	proc_print(text, "%s\n", text->process->name);
}

/* The comments give the fields' numbers in proc(5). */
PROC_PROCESS_FILE(stat)
{
	const struct process *process = text->process;
	const struct space *space = proc_space(process);
	const struct usage *children = &process->children_usage;
	struct usage own;

	process_get_usage(process, &own);
	proc_print(
		text, "%d (%s) %c %d %d %d 0 -1 0 ", process->job.pid, process->name, /* 1 to 9 */
		proc_state_letter(process), parent_pid(process), process->group, process->session);
	proc_print(text, "%u %u %u %u ", own.minor_faults, children->minor_faults, /* 10 to 13 */
		   own.major_faults, children->major_faults);
	proc_print(text, "%llu %llu %llu %llu ", own.user_ns / NS_PER_USER_TICK, /* 14 to 17 */
		   own.system_ns / NS_PER_USER_TICK, children->user_ns / NS_PER_USER_TICK,
		   children->system_ns / NS_PER_USER_TICK);
	proc_print(text, "%d %d 1 0 %llu ", USUAL_PRIORITY + process->job.nice, /* 18 to 22 */
		   process->job.nice, process->started_ns / NS_PER_USER_TICK);
	proc_print(text, "%u %u %u 0 0 0 0 0 ", space->size.total, space->resident, /* 23 to 30 */
		   process->limits[RLIMIT_RSS].soft);
	proc_print(text, "%u %u 0 0 0 0 0 %d ", (uint32_t)process->signals.pending, /* 31 to 38 */
		   (uint32_t)process->signals.blocked, process->exit_signal);
	proc_print(text, "0 0 0 0 0 0 0 0 %u 0 0 0 0 0\n", space->heap_start); /* 39 to 52 */
}

PROC_PROCESS_FILE(statm)
{
	const struct space *space = proc_space(text->process);

	proc_print(text, "%u %u %u %u 0 %u 0\n", space->size.total / PAGE_SIZE, space->resident,
		   proc_backed_pages(text->process->job.space), space->size.code / PAGE_SIZE,
		   (space->size.data + space->size.stack) / PAGE_SIZE);
}

static void print_size(struct proc_text *text, const char *label, uint32_t pages)
{
	proc_print(text, "%s:\t%8u kB\n", label, pages * KIB_PER_PAGE);
}

static void print_sizes(struct proc_text *text, struct space *space, const struct usage *usage)
{
	uint32_t backed = proc_backed_pages(space);

	print_size(text, "VmSize", space->size.total / PAGE_SIZE);
	print_size(text, "VmLck", space->size.locked / PAGE_SIZE);
	print_size(text, "VmHWM", MAX(usage->peak_resident, space->resident));
	print_size(text, "VmRSS", space->resident);
	print_size(text, "RssAnon", space->resident - backed);
	print_size(text, "RssFile", backed);
	print_size(text, "VmData", space->size.data / PAGE_SIZE);
	print_size(text, "VmStk", space->size.stack / PAGE_SIZE);
	print_size(text, "VmExe", space->size.code / PAGE_SIZE);
	print_size(text, "VmPTE", space->tables);
	print_size(text, "VmSwap", space->swapped);
	print_size(text, "HugetlbPages", space->size.unpaged / PAGE_SIZE);
	print_size(text, "WorkingSet", space->working_set.pages);
}

PROC_PROCESS_FILE(status)
{
	const struct process *process = text->process;
	const struct job *job = &process->job;
	struct usage usage;

	process_get_usage(process, &usage);
	proc_print(text, "Name:\t%s\nState:\t%c (%s)\n", process->name, proc_state_letter(process),
		   proc_state_word(process));
	proc_print(text, "Tgid:\t%d\nPid:\t%d\nPPid:\t%d\n", job->pid, job->pid,
		   parent_pid(process));
	proc_print(text, "Uid:\t0\t0\t0\t0\nGid:\t0\t0\t0\t0\n");
	if (job->space)
		print_sizes(text, job->space, &usage);
	proc_print(text, "Suspensions:\t%u\nLongestWait:\t%8llu ms\n", usage.suspensions,
		   job->longest_wait_ns / NS_PER_MS);
	proc_print(text, "Threads:\t1\nSigPnd:\t%016llx\nSigBlk:\t%016llx\n",
		   process->signals.pending, process->signals.blocked);
	proc_print(text, "voluntary_ctxt_switches:\t%u\nnonvoluntary_ctxt_switches:\t%u\n",
		   usage.sleeps, usage.preemptions);
}

static int store_within(int *variable, const char *value, int least, int most)
{
	int number = 0;

	if (!proc_parse_number(value, &number) || number < least || number > most)
		return -EINVAL;
	*variable = number;
	return 0;
}

static int store_score(struct proc_text *text, const char *value)
{
	return store_within(&text->process->job.oom_score_adj, value, -OOM_SCORE_LIMIT,
			    OOM_SCORE_LIMIT);
}

PROC_DEFINE(proc_process_files, oom_score_adj, store_score)
{
	proc_print(text, "%d\n", text->process->job.oom_score_adj);
}

static int store_warning(struct proc_text *text, const char *value)
{
	return store_within(&text->process->job.warning_signal, value, 0, SIGRTMAX);
}

/* Twohand's own: the signal that the process wants before anyone is killed for memory, or 0. */
PROC_DEFINE(proc_process_files, oom_warn, store_warning)
{
	proc_print(text, "%d\n", text->process->job.warning_signal);
}
