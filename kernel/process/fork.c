/*
 * Making a process. fork gives the child a copy of the parent's space, whose pages are shared until
 * one of them writes. vfork does not even copy the page tables: it lends the space itself.
 */
#include "kernel/cpu/usercopy.h"
#include "kernel/hooks.h"
#include "kernel/process/process.h"
#include "kernel/process/program.h"
#include "lib/string.h"
#include "mm/space/commit.h"
#include "mm/space/space.h"

/*
 * Each of the first generations may fill the table a little less far than the one before, so that
 * the shell that started a fork bomb can still start the command that ends it.
 */
#define ROOM_PER_GENERATION 3

#define FRAMES_PER_CHILD 12 /* its kernel stack, its directory, a table and some small things */
#define REFUSAL_PAUSE_NS (500 * NS_PER_MS)

static uint32_t forks_under_way;

static bool table_is_full(const struct process *parent)
{
	uint32_t count = process_count + forks_under_way;
	uint32_t room = ROOM_PER_GENERATION * MIN(parent->job.generation, SHELL_GENERATIONS);

	return count + room >= process_limit() || count >= parent->limits[RLIMIT_NPROC].soft;
}

static bool child_fits(const struct process *parent)
{
	return commit_allows_wiring((forks_under_way + 1) * FRAMES_PER_CHILD,
				    MIN(parent->job.generation + 1, SHELL_GENERATIONS));
}

/* One that keeps asking is made to wait, as on BSD, or a fork bomb would take all of the CPU. */
static int refuse(struct process *parent, int error)
{
	if (parent->fork_was_refused)
		signal_sleep_until(&parent->fork_was_refused, clock_ns() + REFUSAL_PAUSE_NS);
	parent->fork_was_refused = true;
	return error;
}

/* What a child does before it first enters user mode. Only it can write to its own space. */
static void become_child(void)
{
	const struct process *child = process_current();

	if (child->pid_address)
		copy_to_user(child->pid_address, &child->job.pid, sizeof child->job.pid);
}

/* Copies all that needs no memory and holds no reference. */
static void inherit(struct process *child, const struct process *parent)
{
	memcpy(child->name, parent->name, sizeof child->name);
	memcpy(child->limits, parent->limits, sizeof child->limits);
	process_set_limit(child, RLIMIT_STACK, parent->limits[RLIMIT_STACK]);
	child->job.nice = parent->job.nice;
	child->job.oom_score_adj = parent->job.pid == INIT_PID ? 0 : parent->job.oom_score_adj;
	child->job.generation = parent->job.generation + 1;
	memcpy(child->command, parent->command, parent->command_length);
	child->command_length = parent->command_length;
	signal_fork(child, parent);
}

/* Does all that may fail or sleep. Returns a child that is ready to start, or NULL. */
static struct process *copy_process(struct process *parent, bool lend_space)
{
	struct process *child = process_create(become_child);
	if (!child)
		return NULL;

	inherit(child, parent);
	int error = files_fork(&child->files, &parent->files);
	hooks_for_each (hooks, fork)
		error = error ? error : hooks->fork(child);
	if (!error)
		child->job.space =
			lend_space ? parent->job.space : space_fork(parent->job.space, &child->job);
	if (!child->job.space) {
		process_abandon(child);
		return NULL;
	}
	child->program = program_get(parent->program);
	return child;
}

int process_fork(const struct fork_request *request)
{
	struct process *parent = process_current();
	if (table_is_full(parent))
		return refuse(parent, -EAGAIN);
	if (!child_fits(parent))
		return refuse(parent, -ENOMEM);
	parent->fork_was_refused = false;

	forks_under_way++;
	struct process *child = copy_process(parent, request->lend_space);
	forks_under_way--;
	if (!child)
		return -ENOMEM;

	child->parent = parent;
	child->group = parent->group;
	child->session = parent->session;
	child->exit_signal = request->exit_signal;
	child->pid_address = request->pid_address;
	child->thread->user.eax = 0;
	if (request->stack)
		child->thread->user.esp = request->stack;
	if (request->lend_space) {
		child->lender = parent;
		parent->borrower = child;
	}
	process_start(child);

	/* A kill that came while the copy slept may have been meant for the whole group. */
	if (parent->signals.fatal)
		signal_kill(child, parent->signals.fatal);

	int pid = child->job.pid;
	while (parent->borrower && sleep_stopped(&parent->borrower) == 0)
		continue;
	return pid;
}

void process_leave_space(void)
{
	struct process *process = process_current();
	struct process *lender = process->lender, *borrower = process->borrower;
	struct space *space = process->job.space;

	process->job.space = NULL;
	process->lender = NULL;
	process->borrower = NULL;

	/* A lender leaves first only if it is killed. Its borrower then takes its place. */
	if (borrower)
		borrower->lender = lender;
	if (lender) {
		lender->borrower = borrower;
		wake_up(&lender->borrower);
	} else if (borrower) {
		space->job = &borrower->job;
	} else if (space) {
		space_destroy(space);
	}
}
