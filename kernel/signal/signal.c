/* Sending signals, and each process's record of those that are pending, blocked and handled. */
#include "kernel/process/process.h"
#include "lib/string.h"

#define STOPPING                                                                                   \
	(SIGNAL_BIT(SIGSTOP) | SIGNAL_BIT(SIGTSTP) | SIGNAL_BIT(SIGTTIN) | SIGNAL_BIT(SIGTTOU))
#define HARMLESS                                                                                   \
	(SIGNAL_BIT(SIGCHLD) | SIGNAL_BIT(SIGCONT) | SIGNAL_BIT(SIGURG) | SIGNAL_BIT(SIGWINCH))

enum signal_effect signal_effect(const struct process *process, int number)
{
	uaddr_t handler = process->signals.actions[number - 1].handler;

	if (handler != SIG_DFL)
		return handler == SIG_IGN ? SIGNAL_IGNORED : SIGNAL_HANDLED;
	if ((SIGNAL_BIT(number) & HARMLESS) || process->job.pid == INIT_PID)
		return SIGNAL_IGNORED;
	return SIGNAL_BIT(number) & STOPPING ? SIGNAL_STOPS : SIGNAL_KILLS;
}

bool signal_is_refused(const struct process *process, int number)
{
	return (process->signals.blocked & SIGNAL_BIT(number)) ||
	       process->signals.actions[number - 1].handler == SIG_IGN;
}

int signal_next(const struct process *process, sigset_t wanted)
{
	return __builtin_ffsll((int64_t)(process->signals.pending & wanted));
}

void signal_review(struct process *process)
{
	const struct signal_state *signals = &process->signals;

	process->thread->interrupted = signals->fatal || (signals->pending & ~signals->blocked);
}

/* The place in the queue of a signal's oldest instance, or the queue's length. */
static uint32_t queue_find(const struct signal_state *signals, int number)
{
	uint32_t at = 0;

	while (at < signals->queued && signals->queue[at].number != number)
		at++;
	return at;
}

void signal_take(struct process *process, int number, struct siginfo *info)
{
	struct signal_state *signals = &process->signals;
	uint32_t at = queue_find(signals, number);

	*info = (struct siginfo){ .number = number };
	if (at < signals->queued) {
		*info = signals->queue[at];
		signals->queued--;
		memmove(&signals->queue[at], &signals->queue[at + 1],
			(signals->queued - at) * sizeof *info);
	}
	if (queue_find(signals, number) == signals->queued)
		signals->pending &= ~SIGNAL_BIT(number);
	signal_review(process);
}

static void discard(struct process *process, sigset_t unwanted)
{
	struct siginfo info;

	while (process->signals.pending & unwanted)
		signal_take(process, signal_next(process, unwanted), &info);
}

void signal_kill(struct process *target, int number)
{
	if (target->state == PROCESS_ZOMBIE || target->signals.fatal)
		return;
	target->signals.fatal = number;
	target->job.doomed = true;
	thread_kill(target->thread);
}

/* SIGCONT does this when it is sent, whether or not it is blocked, ignored or handled. */
static void resume(struct process *process)
{
	discard(process, STOPPING);
	if (process->state == PROCESS_STOPPED) {
		process->state = PROCESS_ALIVE;
		wake_up(&process->state);
		process_tell_parent(process, CLD_CONTINUED, SIGCONT);
	}
}

/* Real-time signals queue up; of any other, one pending instance stands for all. */
static int make_pending(struct signal_state *signals, const struct siginfo *info)
{
	bool real_time = info->number >= SIGRTMIN;

	if (!real_time && (signals->pending & SIGNAL_BIT(info->number)))
		return 0;
	if (signals->queued < SIGNAL_QUEUE_SIZE)
		signals->queue[signals->queued++] = *info;
	else if (real_time && info->code == SI_QUEUE)
		return -EAGAIN;
	signals->pending |= SIGNAL_BIT(info->number);
	return 0;
}

int signal_send_info(struct process *target, const struct siginfo *info)
{
	int number = info->number;

	if (target->state == PROCESS_ZOMBIE || target->signals.fatal)
		return 0;
	if (number == SIGCONT)
		resume(target);
	else if (SIGNAL_BIT(number) & STOPPING)
		discard(target, SIGNAL_BIT(SIGCONT));

	bool blocked = target->signals.blocked & SIGNAL_BIT(number);
	enum signal_effect effect = signal_effect(target, number);
	if (!blocked && effect == SIGNAL_IGNORED)
		return 0;

	/* Decided now, so that even one that is swapped out or short of memory dies soon. */
	if (!blocked && effect == SIGNAL_KILLS &&
	    (target->state == PROCESS_ALIVE || number == SIGKILL)) {
		signal_kill(target, number);
		return 0;
	}

	int error = make_pending(&target->signals, info);
	wake_up(&target->signals); /* for sigtimedwait */
	if (!error && !blocked)
		thread_interrupt(target->thread);
	return error;
}

void signal_send(struct process *target, int number)
{
	signal_send_info(target, &(struct siginfo){ .number = number, .code = SI_KERNEL });
}

void signal_send_group(int group, int number)
{
	process_for_each (process)
		if (process->group == group)
			signal_send(process, number);
}

void signal_set_action(struct process *process, int number, const struct sigaction *action)
{
	process->signals.actions[number - 1] = *action;
	process->signals.actions[number - 1].mask &= ~UNBLOCKABLE;
	if (signal_effect(process, number) == SIGNAL_IGNORED)
		discard(process, SIGNAL_BIT(number));
}

void signal_set_blocked(struct process *process, sigset_t blocked)
{
	process->signals.blocked = blocked & ~UNBLOCKABLE;
	signal_review(process);
}

void signal_fork(struct process *child, const struct process *parent)
{
	memcpy(&child->signals, &parent->signals, offsetof(struct signal_state, pending));
}

void signal_exec(struct process *process)
{
	for (int i = 0; i < SIGRTMAX; i++) {
		struct sigaction *action = &process->signals.actions[i];
		bool ignored = action->handler == SIG_IGN;
		*action = (struct sigaction){ .handler = ignored ? SIG_IGN : SIG_DFL };
	}
	process->signals.stack = (struct sigaltstack){ 0 };
}
