/* Calls that read and set the clocks, and that sleep. */
#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"

static int get_time(int id, uaddr_t user_time, enum time_width width)
{
	int clock = clock_of(id);

	if (clock < 0)
		return clock;
	return timespec_to_user(user_time, timer_read_clock(process_current(), clock), width);
}

SYSCALL(265, clock_gettime, int id, uaddr_t time)
{
	return get_time(id, time, TIME32);
}

SYSCALL(403, clock_gettime64, int id, uaddr_t time)
{
	return get_time(id, time, TIME64);
}

static int set_time(int id, uaddr_t user_time, enum time_width width)
{
	uint64_t ns;

	int error = id == CLOCK_REALTIME ? timespec_from_user(&ns, user_time, width) : -EINVAL;
	if (!error)
		clock_set_date(ns);
	return error;
}

SYSCALL(264, clock_settime, int id, uaddr_t time)
{
	return set_time(id, time, TIME32);
}

SYSCALL(404, clock_settime64, int id, uaddr_t time)
{
	return set_time(id, time, TIME64);
}

static int get_resolution(int id, uaddr_t user_time, enum time_width width)
{
	if (clock_of(id) < 0)
		return -EINVAL;
	return user_time ? timespec_to_user(user_time, 1, width) : 0;
}

SYSCALL(266, clock_getres, int id, uaddr_t time)
{
	return get_resolution(id, time, TIME32);
}

SYSCALL(406, clock_getres_time64, int id, uaddr_t time)
{
	return get_resolution(id, time, TIME64);
}

SYSCALL(78, gettimeofday, uaddr_t user_time, uaddr_t user_zone)
{
	const int32_t greenwich[2] = { 0, 0 };
	struct timeval now = timeval_of(clock_date_ns());

	if (copy_to_user_if_asked(user_time, &now, sizeof now))
		return -EFAULT;
	return copy_to_user_if_asked(user_zone, greenwich, sizeof greenwich);
}

SYSCALL(13, time, uaddr_t user_time)
{
	int32_t now = timeval_of(clock_date_ns()).seconds;

	return copy_to_user_if_asked(user_time, &now, sizeof now) ? -EFAULT : now;
}

/* When the uptime reaches a time on the given clock, or a time from now. */
static uint64_t deadline_of(enum timer_clock clock, uint64_t ns, bool absolute)
{
	uint64_t origin = absolute ? timer_read_clock(process_current(), clock) : 0;

	return clock_ns() + (MAX(ns, origin) - origin);
}

/* Returns -ETIMEDOUT at the deadline, or -EINTR if a handler is to run before it. */
static int sleep_out(uint64_t deadline)
{
	int error = 0;

	while (!error)
		error = signal_sleep_until(&process_current()->timers, deadline);
	return error == -ERESTART ? -EINTR : error;
}

static int sleep_on_clock(int id, uint32_t flags, uaddr_t user_time, uaddr_t user_left,
			  enum time_width width)
{
	int clock = clock_of(id);
	uint64_t ns;

	if ((clock != TIMER_DATE && clock != TIMER_UPTIME) || (flags & ~TIMER_ABSTIME))
		return -EINVAL;
	int error = timespec_from_user(&ns, user_time, width);
	if (error)
		return error;

	uint64_t deadline = deadline_of(clock, ns, flags);
	if (sleep_out(deadline) == -ETIMEDOUT)
		return 0;

	uint64_t now = clock_ns();
	if (user_left && !flags && timespec_to_user(user_left, MAX(deadline, now) - now, width))
		return -EFAULT;
	return -EINTR;
}

SYSCALL(162, nanosleep, uaddr_t time, uaddr_t left)
{
	return sleep_on_clock(CLOCK_MONOTONIC, 0, time, left, TIME32);
}

SYSCALL(267, clock_nanosleep, int id, uint32_t flags, uaddr_t time, uaddr_t left)
{
	return sleep_on_clock(id, flags, time, left, TIME32);
}

SYSCALL(407, clock_nanosleep_time64, int id, uint32_t flags, uaddr_t time, uaddr_t left)
{
	return sleep_on_clock(id, flags, time, left, TIME64);
}

/*
 * A futex as a lone thread needs it: nobody is there to wake or be woken. One that processes may
 * share is looked at again after every tick, since a futex's user must expect to wake for nothing.
 */
static int futex(uaddr_t address, uint32_t operation, uint32_t expected, uaddr_t user_timeout,
		 enum time_width width)
{
	uint32_t command = operation & ~(FUTEX_PRIVATE | FUTEX_CLOCK_REALTIME), word;
	uint64_t ns = 0;

	if (address % sizeof word)
		return -EINVAL;
	if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET)
		return 0;
	if (command != FUTEX_WAIT && command != FUTEX_WAIT_BITSET)
		return -ENOSYS;
	int error = user_timeout ? timespec_from_user(&ns, user_timeout, width) : 0;
	if (!error)
		error = copy_from_user(&word, address, sizeof word);
	if (error || word != expected)
		return error ? error : -EAGAIN;

	enum timer_clock clock = operation & FUTEX_CLOCK_REALTIME ? TIMER_DATE : TIMER_UPTIME;
	uint64_t deadline =
		user_timeout ? deadline_of(clock, ns, command == FUTEX_WAIT_BITSET) : NO_DEADLINE;
	uint64_t next_tick = clock_ns() + TICK_NS;
	if ((operation & FUTEX_PRIVATE) || deadline <= next_tick)
		return sleep_out(deadline);
	return sleep_out(next_tick) == -EINTR ? -EINTR : 0;
}

SYSCALL(240, futex, uaddr_t address, uint32_t operation, uint32_t expected, uaddr_t timeout)
{
	return futex(address, operation, expected, timeout, TIME32);
}

SYSCALL(422, futex_time64, uaddr_t address, uint32_t operation, uint32_t expected, uaddr_t timeout)
{
	return futex(address, operation, expected, timeout, TIME64);
}
