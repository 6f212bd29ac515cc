/* The files of /proc about the CPU and about all processes together. */
#include "kernel/fs/proc/proc.h"
#include "kernel/load_average.h"
#include "mm/space/space.h"

struct process *proc_process_from(int pid)
{
	struct process *lowest = NULL;

	process_for_each (process)
		if (process->job.pid >= pid && (!lowest || process->job.pid < lowest->job.pid))
			lowest = process;
	return lowest;
}

char proc_state_letter(const struct process *process)
{
	if (process->state != PROCESS_ALIVE)
		return process->state == PROCESS_ZOMBIE ? 'Z' : 'T';
	if (process->thread->state != THREAD_SLEEPING)
		return 'R';
	return process->job.blocked ? 'S' : 'D';
}

const char *proc_state_word(const struct process *process)
{
	char letter = proc_state_letter(process);

	if (letter == 'D')
		return process->job.state == JOB_SUSPENDED ? "suspended" : "disk-wait";
	if (letter == 'R')
		return "running";
	return letter == 'S' ? "sleeping" : letter == 'T' ? "stopped" : "zombie";
}

/* Suspended processes are in state D too, but wait for their turn and not for a disk. */
static uint32_t count_in_state(char letter)
{
	uint32_t count = 0;

	process_for_each (process)
		count +=
			proc_state_letter(process) == letter && process->job.state != JOB_SUSPENDED;
	return count;
}

PROC_FILE(stat)
{
	static const char *const labels[] = { "cpu ", "cpu0" };
	struct cpu_usage usage;

	scheduler_usage(&usage);
	for (size_t i = 0; i < ARRAY_SIZE(labels); i++)
		proc_print(text, "%s %llu 0 %llu %llu 0 0 0 0 0 0\n", labels[i],
			   usage.user_ns / NS_PER_USER_TICK,
			   (usage.system_ns + usage.daemon_ns) / NS_PER_USER_TICK,
			   usage.idle_ns / NS_PER_USER_TICK);
	proc_print(text, "intr %u\nctxt %u\nbtime %llu\n", usage.interrupts, usage.switches,
		   (clock_date_ns() - clock_ns()) / NS_PER_SECOND);
	proc_print(text, "procs_running %u\nprocs_blocked %u\n", count_in_state('R'),
		   count_in_state('D'));
}

PROC_FILE(mounts)
{
	proc_print(text, "/dev/hda / ext2 rw,noatime 0 0\n");
	proc_print(text, "dev /dev devtmpfs ro 0 0\nproc /proc proc rw 0 0\n");
}

static void print_hundredths(struct proc_text *text, uint64_t hundredths, char after)
{
	proc_print(text, "%llu.%02llu%c", hundredths / 100, hundredths % 100, after);
}

PROC_FILE(uptime)
{
	struct cpu_usage usage;

	scheduler_usage(&usage);
	print_hundredths(text, clock_ns() / (NS_PER_SECOND / 100), ' ');
	print_hundredths(text, usage.idle_ns / (NS_PER_SECOND / 100), '\n');
}

PROC_FILE(loadavg)
{
	for (int i = 0; i < LOAD_AVERAGES; i++)
		print_hundredths(text, 100ULL * load_averages[i] / LOAD_ONE, ' ');
	proc_print(text, "%u/%u %d\n", count_in_state('R'), process_count,
		   container_of(processes.prev, struct process, link)->job.pid);
}

/* Twohand's own: each process as load control sees it. Sizes are in KiB. */
PROC_FILE(jobs)
{
	const struct process *process = proc_process_from((int)text->cursor);

	if (text->cursor == 0)
		proc_print(text, "%5s %-9s %8s %8s %8s %8s %5s %6s %s\n", "PID", "STATE",
			   "RESIDENT", "WORK-SET", "SWAPPED", "IO-FAULT", "SUSP", "CPU-S", "NAME");
	if (!process)
		return;

	const struct job *job = &process->job;
	const struct space *space = proc_space(process);
	uint32_t tenths = job->cpu_ns / (NS_PER_SECOND / 10);

	proc_print(text, "%5d %-9s %7uK %7uK %7uK %8u %5u %4u.%u %s\n", job->pid,
		   proc_state_word(process), space->resident * KIB_PER_PAGE,
		   space->working_set.pages * KIB_PER_PAGE, space->swapped * KIB_PER_PAGE,
		   job->major_faults, job->suspensions, tenths / 10, tenths % 10, process->name);
	proc_continue(text, job->pid + 1);
}
