/* How the running process acts on its signals, and what that does to the call that it was in. */
#include "kernel/process/process.h"
#include "lib/log.h"

#define SYSCALL_INSTRUCTION_SIZE 2 /* int 0x80 */

static void stop(struct process *process, int number)
{
	if (number != SIGSTOP && process_group_is_orphaned(process->group))
		return;
	process->state = PROCESS_STOPPED;
	process_tell_parent(process, CLD_STOPPED, number);
	while (process->state == PROCESS_STOPPED && sleep_stopped(&process->state) == 0)
		continue;
	process->state = PROCESS_ALIVE;
}

/*
 * Acts on pending signals for as long as that can be done inside the kernel. Returns the first that
 * needs a handler or ends the process, or 0.
 */
static int take_default_actions(struct process *process)
{
	struct signal_state *signals = &process->signals;

	while (!signals->fatal) {
		int number = signal_next(process, ~signals->blocked);
		if (!number || signal_effect(process, number) == SIGNAL_HANDLED) {
			signal_review(process);
			return number;
		}

		struct siginfo info;
		signal_take(process, number, &info);
		if (signal_effect(process, number) == SIGNAL_STOPS)
			stop(process, number);
		else if (signal_effect(process, number) == SIGNAL_KILLS)
			signal_kill(process, number);
	}
	return signals->fatal;
}

int signal_sleep_until(const void *channel, uint64_t deadline_ns)
{
	if (current_thread->interrupted)
		return take_default_actions(process_current()) ? -ERESTART : 0;

	/* What it waited for may have come with the signal, so the caller looks once more. */
	int error = sleep_interruptible(channel, deadline_ns);
	return error == -EINTR ? 0 : error;
}

int signal_sleep(const void *channel)
{
	return signal_sleep_until(channel, NO_DEADLINE);
}

void signal_block_during_call(sigset_t blocked)
{
	struct process *process = process_current();

	process->signals.usually_blocked = process->signals.blocked;
	process->signals.blocked_is_temporary = true;
	signal_set_blocked(process, blocked);
}

void signal_end_call(struct trap_frame *frame, int result)
{
	struct signal_state *signals = &process_current()->signals;

	if (result == -ERESTART) {
		frame->eip -= SYSCALL_INSTRUCTION_SIZE; /* eax still holds the call's number */
		signals->call_is_rewound = true;
	} else {
		frame->eax = (uint32_t)result;
	}
	if (signals->call_is_rewound || signals->blocked_is_temporary)
		current_thread->interrupted = true; /* so that signal_deliver tidies up */
}

/* Returns 0, or -EFAULT if the stack has no room for the frame. */
static int begin_handler(struct trap_frame *frame, const struct siginfo *info, sigset_t afterwards)
{
	struct process *process = process_current();
	struct sigaction *action = &process->signals.actions[info->number - 1];

	int error = sigframe_push(frame, info, afterwards);
	if (error)
		return error;

	sigset_t itself = action->flags & SA_NODEFER ? 0 : SIGNAL_BIT(info->number);
	signal_set_blocked(process, process->signals.blocked | action->mask | itself);
	if (action->flags & SA_RESETHAND)
		action->handler = SIG_DFL;
	return 0;
}

void signal_fault(struct trap_frame *frame, const struct siginfo *info, const char *reason)
{
	static const char *const names[] = {
		[SIGILL] = "SIGILL", [SIGTRAP] = "SIGTRAP", [SIGBUS] = "SIGBUS",
		[SIGFPE] = "SIGFPE", [SIGKILL] = "SIGKILL", [SIGSEGV] = "SIGSEGV",
	};
	struct process *process = process_current();
	struct signal_state *signals = &process->signals;

	if (signal_effect(process, info->number) == SIGNAL_HANDLED &&
	    !signal_is_refused(process, info->number) &&
	    begin_handler(frame, info, signals->blocked) == 0)
		return;
	if (!signals->fatal)
		log_notice("%s (pid %d) killed by %s at eip 0x%08x: %s", process->name,
			   process->job.pid, names[info->number], frame->eip, reason);
	signal_kill(process, info->number);
}

void signal_deliver(struct trap_frame *frame)
{
	struct process *process = process_current();
	struct signal_state *signals = &process->signals;

	int number = take_default_actions(process);
	if (signals->fatal)
		process_exit(CLD_KILLED, signals->fatal);

	bool rewound = signals->call_is_rewound;
	sigset_t usual =
		signals->blocked_is_temporary ? signals->usually_blocked : signals->blocked;
	signals->call_is_rewound = false;
	signals->blocked_is_temporary = false;
	if (!number) {
		signal_set_blocked(process, usual);
		return;
	}

	if (rewound && !(signals->actions[number - 1].flags & SA_RESTART)) {
		frame->eip += SYSCALL_INSTRUCTION_SIZE;
		frame->eax = (uint32_t)-EINTR;
	}

	struct siginfo info;
	signal_take(process, number, &info);
	if (begin_handler(frame, &info, usual) != 0)
		signal_fault(frame, &(struct siginfo){ .number = SIGSEGV, .code = SI_KERNEL },
			     "its stack has no room for a signal handler");
}
