/* Calls that send, handle, block and wait for signals. Each stores its results before it acts. */
#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"

/* Signal 0 only asks whether the target exists. */
static int send(struct process *target, struct siginfo info)
{
	if (info.number && !signal_is_valid(info.number))
		return -EINVAL;
	if (!target)
		return -ESRCH;
	return info.number ? signal_send_info(target, &info) : 0;
}

static struct siginfo from_caller(int number, int code)
{
	return (struct siginfo){ .number = number, .code = code, .pid = current_job->pid };
}

SYSCALL(37, kill, int selector, int number)
{
	int result = -ESRCH;

	process_for_each (target) {
		bool spared = selector == -1 &&
			      (target->job.pid == INIT_PID || target == process_current());
		if (process_is_selected(target, selector) && !spared)
			result = send(target, from_caller(number, SI_USER));
	}
	return result;
}

SYSCALL(270, tgkill, int pid, int tid, int number)
{
	if (pid <= 0 || tid <= 0)
		return -EINVAL;
	return send(pid == tid ? process_find(pid) : NULL, from_caller(number, SI_TKILL));
}

SYSCALL(238, tkill, int tid, int number)
{
	return sys_tgkill(tid, tid, number);
}

SYSCALL(178, rt_sigqueueinfo, int pid, int number, uaddr_t user_info)
{
	struct siginfo info;

	if (copy_from_user(&info, user_info, sizeof info))
		return -EFAULT;
	if ((info.code >= SI_USER || info.code == SI_TKILL) && pid != current_job->pid)
		return -EPERM; /* it may not pose as the kernel to others */
	info.number = number;
	return send(process_find(pid), info);
}

SYSCALL(174, rt_sigaction, int number, uaddr_t user_new, uaddr_t user_old, size_t set_size)
{
	struct process *process = process_current();
	struct sigaction action;

	if (set_size != sizeof(sigset_t) || !signal_is_valid(number) ||
	    (user_new && (SIGNAL_BIT(number) & UNBLOCKABLE)))
		return -EINVAL;
	if ((user_new && copy_from_user(&action, user_new, sizeof action)) ||
	    copy_to_user_if_asked(user_old, &process->signals.actions[number - 1], sizeof action))
		return -EFAULT;
	if (user_new)
		signal_set_action(process, number, &action);
	return 0;
}

SYSCALL(175, rt_sigprocmask, uint32_t how, uaddr_t user_set, uaddr_t user_old, size_t set_size)
{
	struct process *process = process_current();
	sigset_t old = process->signals.blocked, set;

	if (set_size != sizeof set || (user_set && how > SIG_SETMASK))
		return -EINVAL;
	if ((user_set && copy_from_user(&set, user_set, sizeof set)) ||
	    copy_to_user_if_asked(user_old, &old, sizeof old))
		return -EFAULT;
	if (user_set)
		signal_set_blocked(process, how == SIG_BLOCK     ? old | set
					    : how == SIG_UNBLOCK ? old & ~set
								 : set);
	return 0;
}

SYSCALL(176, rt_sigpending, uaddr_t user_set, size_t set_size)
{
	const struct signal_state *signals = &process_current()->signals;
	sigset_t set = signals->pending & signals->blocked;

	return set_size > sizeof set ? -EINVAL : copy_to_user(user_set, &set, set_size);
}

SYSCALL(186, sigaltstack, uaddr_t user_new, uaddr_t user_old)
{
	struct sigaltstack stack, old = sigframe_get_stack();

	if ((user_new && copy_from_user(&stack, user_new, sizeof stack)) ||
	    copy_to_user_if_asked(user_old, &old, sizeof old))
		return -EFAULT;
	return user_new ? sigframe_set_stack(&stack) : 0;
}

SYSCALL(29, pause, void)
{
	while (signal_sleep(&process_current()->signals) == 0)
		continue;
	return -EINTR;
}

SYSCALL(179, rt_sigsuspend, uaddr_t user_set, size_t set_size)
{
	sigset_t set;

	int error = sigset_from_user(&set, user_set, set_size);
	if (error)
		return error;
	signal_block_during_call(set);
	return sys_pause();
}

static int await_signal(uaddr_t user_set, uaddr_t user_info, uaddr_t user_timeout, size_t set_size,
			enum time_width width)
{
	struct process *process = process_current();
	struct siginfo info = { 0 };
	uint64_t timeout = 0;
	sigset_t set;

	int error = sigset_from_user(&set, user_set, set_size);
	if (!error && user_timeout)
		error = timespec_from_user(&timeout, user_timeout, width);
	if (!error)
		error = siginfo_to_user(user_info,
					&info); /* a bad pointer must not cost a signal */
	if (error)
		return error;

	uint64_t deadline = user_timeout ? clock_ns() + timeout : NO_DEADLINE;
	while (!signal_next(process, set & ~UNBLOCKABLE)) {
		if (error)
			return error == -ETIMEDOUT ? -EAGAIN : -EINTR;
		error = signal_sleep_until(&process->signals, deadline);
	}
	signal_take(process, signal_next(process, set & ~UNBLOCKABLE), &info);
	return siginfo_to_user(user_info, &info) ? -EFAULT : info.number;
}

SYSCALL(177, rt_sigtimedwait, uaddr_t set, uaddr_t info, uaddr_t timeout, size_t set_size)
{
	return await_signal(set, info, timeout, set_size, TIME32);
}

SYSCALL(421, rt_sigtimedwait_time64, uaddr_t set, uaddr_t info, uaddr_t timeout, size_t set_size)
{
	return await_signal(set, info, timeout, set_size, TIME64);
}

static int return_from_handler(bool with_info)
{
	struct trap_frame *frame = &current_thread->user;

	if (sigframe_pop(frame, with_info) != 0)
		signal_fault(frame, &(struct siginfo){ .number = SIGSEGV, .code = SI_KERNEL },
			     "sigreturn found no signal frame on the stack");
	return REGISTERS_ARE_SET;
}

SYSCALL(119, sigreturn, void)
{
	return return_from_handler(false);
}

SYSCALL(173, rt_sigreturn, void)
{
	return return_from_handler(true);
}
