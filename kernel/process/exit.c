/* The end of a process, and how its parent learns of that and of its stopping. */
#include "kernel/main.h"
#include "kernel/process/process.h"
#include "kernel/process/program.h"
#include "kernel/trace.h"
#include "mm/pressure.h"

#define STATUS_AFTER_SIGNAL 128 /* plus its number, as in a shell */

void process_describe_news(const struct process *child, struct siginfo *info)
{
	struct usage usage;

	process_get_usage(child, &usage);
	*info = (struct siginfo){
		.number = SIGCHLD,
		.code = child->news.kind,
		.pid = child->job.pid,
		.value = child->news.value,
		.user_ticks = (uint32_t)(usage.user_ns / NS_PER_USER_TICK),
		.system_ticks = (uint32_t)(usage.system_ns / NS_PER_USER_TICK),
	};
}

void process_tell_parent(struct process *child, int kind, int value)
{
	struct process *parent = child->parent;

	child->news = (struct news){ kind, value };
	if (!parent)
		return;
	wake_up(&parent->news);

	struct siginfo info;
	process_describe_news(child, &info);
	if (child->state == PROCESS_ZOMBIE)
		info.number = child->exit_signal;
	else if (parent->signals.actions[SIGCHLD - 1].flags & SA_NOCLDSTOP)
		return;
	if (info.number)
		signal_send_info(parent, &info);
}

/* Tells a zombie's parent, and frees the zombie at once if nobody will wait for it. */
static void announce_death(struct process *zombie)
{
	const struct process *parent = zombie->parent;

	process_tell_parent(zombie, zombie->news.kind, zombie->news.value);
	if (!parent || parent->signals.actions[SIGCHLD - 1].handler == SIG_IGN ||
	    (parent->signals.actions[SIGCHLD - 1].flags & SA_NOCLDWAIT))
		process_free(zombie);
}

/* Gives the children to init. A stopped job that nobody could now continue is hung up on. */
static void orphan_children(struct process *process)
{
	struct process *init = process->job.pid == INIT_PID ? NULL : process_find(INIT_PID);

	process_for_each (child) {
		if (child->parent != process)
			continue;
		child->parent = init;
		child->exit_signal = SIGCHLD;
		if (child->state == PROCESS_ZOMBIE) {
			announce_death(child);
		} else if (child->state == PROCESS_STOPPED && child->group != process->group &&
			   process_group_is_orphaned(child->group)) {
			signal_send_group(child->group, SIGHUP);
			signal_send_group(child->group, SIGCONT);
		}
	}
}

_Noreturn void process_exit(int kind, int value)
{
	struct process *process = process_current();

	/* None of this waits for a frame, so whoever does can count on getting this memory. */
	process->job.doomed = true;
	process_end_program(process);
	timers_exit(process);
	process_leave_space();
	files_exit(&process->files);
	program_put(process->program);
	process->program = NULL;

	/* Nothing sleeps from here on. */
	job_remove(&process->job);
	pressure_job_gone();
	trace_process_exit(process->job.pid);
	process_get_usage(process, &process->final_usage);
	process->state = PROCESS_ZOMBIE;
	process->thread = NULL;
	process->news = (struct news){ kind, value };
	orphan_children(process);
	if (process->job.pid == INIT_PID)
		kernel_shut_down(kind == CLD_EXITED ? value : STATUS_AFTER_SIGNAL + value);
	announce_death(process);
	thread_exit();
}

/* The option of wait that asks for a kind of news. */
static const uint32_t option_for[] = {
	[CLD_EXITED] = WEXITED,
	[CLD_KILLED] = WEXITED,
	[CLD_STOPPED] = WSTOPPED,
	[CLD_CONTINUED] = WCONTINUED,
};

int process_wait(int selector, uint32_t options, struct process **result)
{
	const struct process *parent = process_current();

	for (;;) {
		bool any = false;
		process_for_each (child) {
			if (child->parent != parent || !process_is_selected(child, selector))
				continue;
			if (options & option_for[child->news.kind]) {
				*result = child;
				return 0;
			}
			any |= child->state != PROCESS_ZOMBIE;
		}
		*result = NULL;
		if (!any)
			return -ECHILD;
		if (options & WNOHANG)
			return 0;

		int error = signal_sleep(&parent->news);
		if (error)
			return error;
	}
}

void process_collect(int pid, int kind)
{
	struct process *parent = process_current(), *child = process_find(pid);

	if (!child || child->news.kind != kind)
		return;
	child->news.kind = 0;
	if (child->state == PROCESS_ZOMBIE) {
		usage_add(&parent->children_usage, &child->final_usage);
		usage_add(&parent->children_usage, &child->children_usage);
		process_free(child);
	}
}
