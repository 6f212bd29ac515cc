/* Calls that make, replace, end and wait for processes, and that sort them into groups. */
#include "kernel/process/exec.h"
#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"
#include "lib/log.h"
#include "mm/alloc/kmalloc.h"

SYSCALL(2, fork, void)
{
	return process_fork(&(struct fork_request){ .exit_signal = SIGCHLD });
}

SYSCALL(190, vfork, void)
{
	return process_fork(&(struct fork_request){ .lend_space = true, .exit_signal = SIGCHLD });
}

static int refuse_thread(void)
{
	static bool reported;

	if (!reported)
		log_notice("%s (pid %d) tried to start a thread, and Twohand has none: use fork",
			   current_job->name, current_job->pid);
	reported = true;
	return -ENOSYS;
}

/* As the C library uses it for fork and posix_spawn. With no threads, CLEARTID has no audience. */
SYSCALL(120, clone, uint32_t flags, uaddr_t stack, uaddr_t parent_tid, uaddr_t tls,
	uaddr_t child_tid)
{
	const uint32_t lending = CLONE_VM | CLONE_VFORK;
	const uint32_t known =
		CLONE_SIGNAL_MASK | lending | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID;
	const struct fork_request request = {
		.lend_space = flags & CLONE_VM,
		.exit_signal = (int)(flags & CLONE_SIGNAL_MASK),
		.stack = stack,
		.pid_address = flags & CLONE_CHILD_SETTID ? child_tid : 0,
	};

	if ((flags & lending) == CLONE_VM)
		return refuse_thread();
	if ((flags & ~known) || (flags & lending) == CLONE_VFORK || request.exit_signal > SIGRTMAX)
		return -EINVAL;
	return process_fork(&request);
}

SYSCALL(11, execve, uaddr_t user_path, uaddr_t argv, uaddr_t envp)
{
	char *path = kmalloc(PATH_MAX);
	if (!path)
		return -ENOMEM;

	int length = copy_string_from_user(path, user_path, PATH_MAX);
	int error = length < 0 ? length : process_exec(path, argv, envp);
	kfree(path, PATH_MAX);
	return error;
}

SYSCALL(1, exit, int status)
{
	process_exit(CLD_EXITED, (uint8_t)status);
}

SYSCALL(252, exit_group, int status)
{
	process_exit(CLD_EXITED, (uint8_t)status);
}

/* Waits, and copies what it finds: the child may change again while that is being stored. */
static int await_news(int selector, uint32_t options, struct siginfo *info, struct usage *usage)
{
	struct process *child;

	*info = (struct siginfo){ 0 };
	*usage = (struct usage){ 0 };
	int error = process_wait(selector, options, &child);
	if (!error && child) {
		process_describe_news(child, info);
		process_get_usage(child, usage);
		usage_add(usage, &child->children_usage);
	}
	return error;
}

/* The word that WIFEXITED and the other macros take apart. */
static int wait_status(const struct siginfo *info)
{
	switch (info->code) {
	case CLD_EXITED:
		return info->value << 8;
	case CLD_KILLED:
		return info->value;
	case CLD_STOPPED:
		return info->value << 8 | 0x7F;
	default:
		return 0xFFFF;
	}
}

SYSCALL(114, wait4, int selector, uaddr_t user_status, uint32_t options, uaddr_t user_usage)
{
	struct siginfo info;
	struct usage usage;

	if (options & ~(WNOHANG | WSTOPPED | WCONTINUED | WTHREADS))
		return -EINVAL;
	int error = await_news(selector, options | WEXITED, &info, &usage);
	if (error || !info.pid)
		return error;

	int status = wait_status(&info);
	if (copy_to_user_if_asked(user_status, &status, sizeof status) ||
	    rusage_to_user(user_usage, &usage))
		return -EFAULT;
	process_collect(info.pid, info.code);
	return info.pid;
}

SYSCALL(7, waitpid, int selector, uaddr_t user_status, uint32_t options)
{
	return sys_wait4(selector, user_status, options, 0);
}

SYSCALL(284, waitid, uint32_t kind, int id, uaddr_t user_info, uint32_t options, uaddr_t user_usage)
{
	const uint32_t wanted = WEXITED | WSTOPPED | WCONTINUED;
	struct siginfo info;
	struct usage usage;

	if ((options & ~(wanted | WNOHANG | WNOWAIT | WTHREADS)) || !(options & wanted) ||
	    kind > P_PGID || (kind == P_PID && id <= 0) || (kind == P_PGID && id < 0))
		return -EINVAL;
	int selector = kind == P_ALL ? -1 : kind == P_PID ? id : -id;
	int error = await_news(selector, options, &info, &usage);
	if (error)
		return error;

	if (siginfo_to_user(user_info, &info) || rusage_to_user(user_usage, &usage))
		return -EFAULT;
	if (!(options & WNOWAIT))
		process_collect(info.pid, info.code);
	return 0;
}

SYSCALL(20, getpid, void)
{
	return current_job->pid;
}

SYSCALL(224, gettid, void)
{
	return current_job->pid;
}

/* The address is for waking other threads at an exit, and there are none. */
SYSCALL(258, set_tid_address, void)
{
	return current_job->pid;
}

SYSCALL(64, getppid, void)
{
	const struct process *parent = process_current()->parent;

	return parent ? parent->job.pid : 0;
}

SYSCALL(132, getpgid, int pid)
{
	const struct process *process = process_find_or_self(pid);

	return process ? process->group : -ESRCH;
}

SYSCALL(65, getpgrp, void)
{
	return process_current()->group;
}

SYSCALL(147, getsid, int pid)
{
	const struct process *process = process_find_or_self(pid);

	return process ? process->session : -ESRCH;
}

/* The session that a group lies in, or 0 if the group has no members. */
static int session_of_group(int group)
{
	process_for_each (process)
		if (process->group == group)
			return process->session;
	return 0;
}

SYSCALL(57, setpgid, int pid, int group)
{
	struct process *caller = process_current(), *target = process_find_or_self(pid);

	if (group < 0)
		return -EINVAL;
	if (!target || (target != caller && target->parent != caller))
		return -ESRCH;
	if (target->session != caller->session || target->session == target->job.pid)
		return -EPERM;
	if (target != caller && target->has_executed)
		return -EACCES;
	if (group && group != target->job.pid && session_of_group(group) != caller->session)
		return -EPERM;
	target->group = group ? group : target->job.pid;
	return 0;
}

SYSCALL(66, setsid, void)
{
	struct process *process = process_current();

	if (session_of_group(process->job.pid))
		return -EPERM;
	process->group = process->job.pid;
	process->session = process->job.pid;
	return process->session;
}
