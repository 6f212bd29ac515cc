/* Calls that set timers. A setting is a pair of times: the interval, and then the time left. */
#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"

SYSCALL(27, alarm, uint32_t seconds)
{
	struct timer *timer = &process_current()->timers.interval[ITIMER_REAL];
	uint64_t left = timer_get(timer).left_ns;

	timer_set(timer,
		  (struct timer_setting){ .left_ns = MIN(seconds, INT32_MAX) * NS_PER_SECOND });
	return left ? (int)MAX((left + NS_PER_SECOND / 2) / NS_PER_SECOND, 1) : 0;
}

SYSCALL(105, getitimer, uint32_t which, uaddr_t user_setting)
{
	if (which >= ITIMER_COUNT)
		return -EINVAL;

	struct timer_setting setting = timer_get(&process_current()->timers.interval[which]);
	struct timeval pair[] = { timeval_of(setting.interval_ns), timeval_of(setting.left_ns) };
	return copy_to_user(user_setting, pair, sizeof pair);
}

SYSCALL(104, setitimer, uint32_t which, uaddr_t user_new, uaddr_t user_old)
{
	struct timer_setting setting = { 0 };
	int error = which < ITIMER_COUNT ? 0 : -EINVAL;

	if (!error && user_new)
		error = timeval_from_user(&setting.interval_ns, user_new);
	if (!error && user_new)
		error = timeval_from_user(&setting.left_ns, user_new + sizeof(struct timeval));
	if (!error && user_old)
		error = sys_getitimer(which, user_old);
	if (!error)
		timer_set(&process_current()->timers.interval[which], setting);
	return error;
}
