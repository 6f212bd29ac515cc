/* The table of processes, and what each is allowed and has used. */
#include "kernel/process/process.h"

#include "kernel/hooks.h"
#include "kernel/main.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"
#include "mm/frame.h"

#define PID_MAX 32767

/* A small process pins about ten frames, so all together can pin less than half of memory. */
#define FRAMES_PER_PROCESS 24

_Static_assert(sizeof(struct process) <= PAGE_SIZE, "a process must not need contiguous frames");

struct list processes = LIST_EMPTY(processes);
uint32_t process_count;

struct list all_hooks = LIST_EMPTY(all_hooks);

uint32_t process_limit(void)
{
	return MIN(frames_total / FRAMES_PER_PROCESS, thread_limit);
}

/* How the out-of-memory killer reaches a process. */
static void notify(struct job *job, enum job_notice notice)
{
	struct process *process = container_of(job, struct process, job);

	if (notice == JOB_KILL)
		signal_kill(process, SIGKILL);
	else if (signal_is_valid(job->warning_signal))
		signal_send(process, job->warning_signal);
}

static uint64_t bytes_held(struct job *job)
{
	return files_bytes_held(&container_of(job, struct process, job)->files);
}

struct process *process_create(void (*body)(void))
{
	struct process *process = kmalloc(sizeof *process);
	if (!process)
		return NULL;

	process->job.name = process->name;
	process->job.notify = notify;
	process->job.bytes_held = bytes_held;
	timers_init(process);
	process->thread = thread_create(&process->job, body);
	if (!process->thread) {
		kfree(process, sizeof *process);
		return NULL;
	}
	return process;
}

void process_end_program(struct process *process)
{
	hooks_for_each (hooks, program_ends)
		hooks->program_ends(process);
}

void process_abandon(struct process *process)
{
	process_end_program(process);
	files_exit(&process->files);
	thread_destroy(process->thread);
	kfree(process, sizeof *process);
}

/* A group or a session keeps its founder's number in use. */
static bool pid_is_taken(int pid)
{
	process_for_each (process)
		if (process->job.pid == pid || process->group == pid || process->session == pid)
			return true;
	return false;
}

void process_start(struct process *process)
{
	static int last_pid;

	do
		last_pid = last_pid % PID_MAX + 1;
	while (pid_is_taken(last_pid));

	process->job.pid = last_pid;
	process->started_ns = clock_ns();
	list_append(&processes, &process->link);
	process_count++;
	job_add(&process->job);
	thread_start(process->thread);
}

void process_free(struct process *process)
{
	list_remove(&process->link);
	kfree(process, sizeof *process);
	if (--process_count == 0)
		wake_up(&processes);
}

void process_kill_all(void)
{
	process_for_each (process)
		signal_kill(process, SIGKILL);
	while (process_count > 0)
		sleep_on(&processes);
}

struct process *process_find(int pid)
{
	process_for_each (process)
		if (process->job.pid == pid)
			return process;
	return NULL;
}

struct process *process_find_or_self(int pid)
{
	return pid ? process_find(pid) : process_current();
}

bool process_is_selected(const struct process *process, int selector)
{
	if (selector > 0)
		return process->job.pid == selector;
	if (selector == 0)
		return process->group == process_current()->group;
	return selector == -1 || -process->group == selector;
}

bool process_group_is_orphaned(int group)
{
	process_for_each (member) {
		const struct process *parent = member->parent;
		if (member->group == group && member->state != PROCESS_ZOMBIE && parent &&
		    parent->job.pid != INIT_PID && parent->group != group &&
		    parent->session == member->session)
			return false;
	}
	return true;
}

void process_set_name(struct process *process, const char *name)
{
	string_copy(process->name, name, sizeof process->name);
	for (char *at = process->name; *at; at++)
		if ((unsigned char)*at < ' ')
			*at = '?';
}

void process_set_limit(struct process *process, int resource, struct rlimit limit)
{
	process->limits[resource] = limit;

	/* mm/ knows nothing of resource limits but these. */
	process->job.stack_limit = process->limits[RLIMIT_STACK].soft;
	process->job.lock_limit = process->limits[RLIMIT_MEMLOCK].soft;
	process->job.data_limit = process->limits[RLIMIT_DATA].soft;
	process->job.space_limit = process->limits[RLIMIT_AS].soft;
}

void process_get_usage(const struct process *process, struct usage *usage)
{
	if (process->state == PROCESS_ZOMBIE) {
		*usage = process->final_usage;
		return;
	}
	thread_times(process->thread, &usage->user_ns, &usage->system_ns);
	usage->minor_faults = process->job.minor_faults;
	usage->major_faults = process->job.major_faults;
	usage->suspensions = process->job.suspensions;
	usage->peak_resident = process->job.peak_resident;
	usage->sleeps = process->thread->sleeps;
	usage->preemptions = process->thread->preemptions;
}

void usage_add(struct usage *total, const struct usage *part)
{
	total->user_ns += part->user_ns;
	total->system_ns += part->system_ns;
	total->minor_faults += part->minor_faults;
	total->major_faults += part->major_faults;
	total->suspensions += part->suspensions;
	total->peak_resident = MAX(total->peak_resident, part->peak_resident);
	total->sleeps += part->sleeps;
	total->preemptions += part->preemptions;
}
