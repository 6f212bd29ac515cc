/* Conversions between Linux's structures and the kernel's values. */
#include "kernel/syscall/convert.h"

#include "kernel/cpu/usercopy.h"

static int join_time(uint64_t *ns, int64_t seconds, int64_t nanoseconds)
{
	if (seconds < 0 || nanoseconds < 0 || nanoseconds >= (int64_t)NS_PER_SECOND)
		return -EINVAL;
	*ns = MIN(seconds, UINT32_MAX) * NS_PER_SECOND + nanoseconds;
	return 0;
}

int timespec_from_user(uint64_t *ns, uaddr_t from, enum time_width width)
{
	union {
		struct timespec32 narrow;
		struct timespec64 wide;
	} time;

	if (copy_from_user(&time, from, width))
		return -EFAULT;
	if (width == TIME32)
		return join_time(ns, time.narrow.seconds, time.narrow.nanoseconds);
	return join_time(ns, time.wide.seconds, time.wide.nanoseconds);
}

int timespec_to_user(uaddr_t to, uint64_t ns, enum time_width width)
{
	int64_t seconds = (int64_t)(ns / NS_PER_SECOND);
	int32_t nanoseconds = (int32_t)(ns % NS_PER_SECOND);

	if (width == TIME32)
		return copy_to_user(to, &(struct timespec32){ (int32_t)seconds, nanoseconds },
				    width);
	return copy_to_user(to, &(struct timespec64){ seconds, nanoseconds, 0 }, width);
}

int timeval_from_user(uint64_t *ns, uaddr_t from)
{
	struct timeval time;

	if (copy_from_user(&time, from, sizeof time))
		return -EFAULT;
	return join_time(ns, time.seconds, time.microseconds * (int64_t)NS_PER_US);
}

struct timeval timeval_of(uint64_t ns)
{
	return (struct timeval){ (int32_t)(ns / NS_PER_SECOND),
				 (int32_t)(ns % NS_PER_SECOND / NS_PER_US) };
}

int clock_of(int id)
{
	switch (id) {
	case CLOCK_REALTIME:
	case CLOCK_REALTIME_COARSE:
		return TIMER_DATE;
	case CLOCK_MONOTONIC:
	case CLOCK_MONOTONIC_RAW:
	case CLOCK_MONOTONIC_COARSE:
	case CLOCK_BOOTTIME:
		return TIMER_UPTIME;
	case CLOCK_PROCESS_CPUTIME_ID:
	case CLOCK_THREAD_CPUTIME_ID:
	case CLOCK_OF_PROCESS(0):
		return TIMER_CPU_TIME;
	default:
		return id == CLOCK_OF_PROCESS(current_job->pid) ? TIMER_CPU_TIME : -EINVAL;
	}
}

int rusage_to_user(uaddr_t to, const struct usage *usage)
{
	if (!to)
		return 0;

	struct rusage rusage = {
		.user_time = timeval_of(usage->user_ns),
		.system_time = timeval_of(usage->system_ns),
		.max_resident_kib = usage->peak_resident * KIB_PER_PAGE,
		.minor_faults = usage->minor_faults,
		.major_faults = usage->major_faults,
		.swaps = usage->suspensions,
		.voluntary_switches = usage->sleeps,
		.involuntary_switches = usage->preemptions,
	};
	return copy_to_user(to, &rusage, sizeof rusage);
}

int siginfo_to_user(uaddr_t to, const struct siginfo *info)
{
	if (to && (clear_user(to, SIGINFO_SIZE) || copy_to_user(to, info, sizeof *info)))
		return -EFAULT;
	return 0;
}

int sigset_from_user(sigset_t *set, uaddr_t from, size_t size)
{
	return size == sizeof *set ? copy_from_user(set, from, size) : -EINVAL;
}
