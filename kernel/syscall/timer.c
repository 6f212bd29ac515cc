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

static struct timer *find_timer(uint32_t id)
{
	return id < TIMERS_MAX ? process_current()->timers.posix[id] : NULL;
}

SYSCALL(259, timer_create, int clock_id, uaddr_t user_event, uaddr_t user_id)
{
	struct sigevent event = { .number = SIGALRM, .notify = SIGEV_SIGNAL };
	int clock = clock_of(clock_id);

	if (user_event && copy_from_user(&event, user_event, sizeof event))
		return -EFAULT;
	bool signals = event.notify == SIGEV_SIGNAL && signal_is_valid(event.number);
	if (clock < 0 || (!signals && event.notify != SIGEV_NONE))
		return -EINVAL;

	int id = timer_create(process_current(), clock);
	if (id < 0)
		return id;
	if (copy_to_user(user_id, &id, sizeof id)) {
		timer_delete(process_current(), id);
		return -EFAULT;
	}
	find_timer(id)->signal.number = signals ? event.number : 0;
	find_timer(id)->signal.timer.value = user_event ? event.value : id;
	return 0;
}

SYSCALL(263, timer_delete, int id)
{
	if (!find_timer(id))
		return -EINVAL;
	timer_delete(process_current(), id);
	return 0;
}

SYSCALL(262, timer_getoverrun, int id)
{
	return find_timer(id) ? find_timer(id)->signal.timer.overrun : -EINVAL;
}

static int get_setting(int id, uaddr_t user_setting, enum time_width width)
{
	if (!find_timer(id))
		return -EINVAL;

	struct timer_setting setting = timer_get(find_timer(id));
	if (timespec_to_user(user_setting, setting.interval_ns, width))
		return -EFAULT;
	return timespec_to_user(user_setting + width, setting.left_ns, width);
}

SYSCALL(261, timer_gettime, int id, uaddr_t setting)
{
	return get_setting(id, setting, TIME32);
}

SYSCALL(408, timer_gettime64, int id, uaddr_t setting)
{
	return get_setting(id, setting, TIME64);
}

static int change_setting(int id, uint32_t flags, uaddr_t user_new, uaddr_t user_old,
			  enum time_width width)
{
	struct timer *timer = find_timer(id);
	struct timer_setting setting;

	if (!timer || !user_new || (flags & ~TIMER_ABSTIME))
		return -EINVAL;
	int error = timespec_from_user(&setting.interval_ns, user_new, width);
	if (!error)
		error = timespec_from_user(&setting.left_ns, user_new + width, width);
	if (!error && user_old)
		error = get_setting(id, user_old, width);
	if (error)
		return error;

	if (flags && setting.left_ns) {
		uint64_t now = timer_read_clock(timer->owner, timer->clock);
		setting.left_ns = MAX(setting.left_ns, now + 1) - now;
	}
	timer_set(timer, setting);
	return 0;
}

SYSCALL(260, timer_settime, int id, uint32_t flags, uaddr_t new_setting, uaddr_t old_setting)
{
	return change_setting(id, flags, new_setting, old_setting, TIME32);
}

SYSCALL(409, timer_settime64, int id, uint32_t flags, uaddr_t new_setting, uaddr_t old_setting)
{
	return change_setting(id, flags, new_setting, old_setting, TIME64);
}
