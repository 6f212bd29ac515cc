/* Calls about what a process has used, may use, and how it stands with the scheduler. */
#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"

SYSCALL(77, getrusage, int who, uaddr_t user_usage)
{
	struct usage usage = process_current()->children_usage;

	if (who == RUSAGE_SELF || who == RUSAGE_THREAD)
		process_get_usage(process_current(), &usage);
	else if (who != RUSAGE_CHILDREN)
		return -EINVAL;
	return user_usage ? rusage_to_user(user_usage, &usage) : -EFAULT;
}

static uint32_t user_ticks(uint64_t ns)
{
	return (uint32_t)(ns / NS_PER_USER_TICK) & INT32_MAX;
}

SYSCALL(43, times, uaddr_t user_times)
{
	struct usage own, children = process_current()->children_usage;

	process_get_usage(process_current(), &own);
	uint32_t times[] = { user_ticks(own.user_ns), user_ticks(own.system_ns),
			     user_ticks(children.user_ns), user_ticks(children.system_ns) };
	if (copy_to_user_if_asked(user_times, times, sizeof times))
		return -EFAULT;
	return (int)user_ticks(clock_ns());
}

/* Everyone is root, so a hard limit may be raised too. */
static int check_limit(uint32_t resource, struct rlimit limit)
{
	if (resource >= RLIMIT_COUNT || limit.soft > limit.hard)
		return -EINVAL;
	return resource == RLIMIT_NOFILE && limit.hard > DESCRIPTORS_MAX ? -EPERM : 0;
}

SYSCALL(191, ugetrlimit, uint32_t resource, uaddr_t user_limit)
{
	if (resource >= RLIMIT_COUNT)
		return -EINVAL;
	return copy_to_user(user_limit, &process_current()->limits[resource],
			    sizeof(struct rlimit));
}

SYSCALL(75, setrlimit, uint32_t resource, uaddr_t user_limit)
{
	struct rlimit limit;

	int error = copy_from_user(&limit, user_limit, sizeof limit);
	if (!error)
		error = check_limit(resource, limit);
	if (!error)
		process_set_limit(process_current(), resource, limit);
	return error;
}

static uint64_t widen(uint32_t limit)
{
	return limit == RLIM_INFINITY ? UINT64_MAX : limit;
}

/* Another process may go while memory is being copied, so it is looked for again afterwards. */
SYSCALL(340, prlimit64, int pid, uint32_t resource, uaddr_t user_new, uaddr_t user_old)
{
	uint64_t wide[2] = { 0, 0 };

	if (user_new && copy_from_user(wide, user_new, sizeof wide))
		return -EFAULT;
	struct rlimit limit = { MIN(wide[0], RLIM_INFINITY), MIN(wide[1], RLIM_INFINITY) };
	int error = check_limit(resource, limit);
	if (error)
		return error;

	struct process *target = process_find_or_self(pid);
	if (!target)
		return -ESRCH;
	wide[0] = widen(target->limits[resource].soft);
	wide[1] = widen(target->limits[resource].hard);
	if (copy_to_user_if_asked(user_old, wide, sizeof wide))
		return -EFAULT;

	target = process_find_or_self(pid);
	if (target && user_new)
		process_set_limit(target, resource, limit);
	return 0;
}

/* Whether getpriority and setpriority mean this process. The only user is number 0. */
static bool is_meant(const struct process *process, uint32_t which, int who)
{
	if (which == PRIO_PROCESS)
		return process->job.pid == (who ? who : current_job->pid);
	if (which == PRIO_PGRP)
		return process->group == (who ? who : process_current()->group);
	return who == 0;
}

/* The result is 20 - nice, so that it cannot be taken for an error. */
SYSCALL(96, getpriority, uint32_t which, int who)
{
	int best = -ESRCH;

	if (which > PRIO_USER)
		return -EINVAL;
	process_for_each (process)
		if (is_meant(process, which, who))
			best = MAX(best, NICE_MAX + 1 - process->job.nice);
	return best;
}

SYSCALL(97, setpriority, uint32_t which, int who, int nice)
{
	int result = -ESRCH;

	if (which > PRIO_USER)
		return -EINVAL;
	process_for_each (process) {
		if (is_meant(process, which, who)) {
			process->job.nice = CLAMP(nice, NICE_MIN, NICE_MAX);
			result = 0;
		}
	}
	return result;
}

SYSCALL(34, nice, int change)
{
	int64_t nice = (int64_t)current_job->nice + change;

	current_job->nice = (int)CLAMP(nice, NICE_MIN, NICE_MAX);
	return 0;
}

SYSCALL(158, sched_yield, void)
{
	thread_yield();
	return 0;
}

/* There is one CPU. The result is the size of the mask. */
SYSCALL(242, sched_getaffinity, int pid, size_t size, uaddr_t user_mask)
{
	const uint32_t mask = 1;

	if (size == 0 || size % sizeof mask)
		return -EINVAL;
	if (!process_find_or_self(pid))
		return -ESRCH;
	return copy_to_user(user_mask, &mask, sizeof mask) ? -EFAULT : (int)sizeof mask;
}
