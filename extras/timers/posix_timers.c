/*
 * POSIX timers: a process makes as many as it likes, on any clock, and they count their overruns.
 * A setting is a pair of times: the interval, and then the time left.
 */
#include "kernel/hooks.h"
#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"
#include "lib/plug.h"
#include "mm/alloc/slab.h"

#define TIMERS_MAX         32  /* in one process */
#define MACHINE_TIMERS_MAX 256 /* each tick looks at all that are armed */

struct posix_timer {
	struct timer timer;
	struct list link;
};

SLAB_CACHE(timer_cache, "timer", struct posix_timer);
static struct list timers = LIST_EMPTY(timers);

static struct timer *find_timer(int id)
{
	list_for_each (each, &timers, struct posix_timer, link)
		if (each->timer.owner == process_current() && each->timer.signal.timer.id == id)
			return &each->timer;
	return NULL;
}

/* Its last signal, if its owner has yet to take that. */
static struct siginfo *untaken_signal(const struct timer *timer)
{
	struct signal_state *signals = &timer->owner->signals;

	for (struct siginfo *info = signals->queue; info < signals->queue + signals->queued; info++)
		if (info->code == SI_TIMER && info->number == timer->signal.number &&
		    info->timer.id == timer->signal.timer.id)
			return info;
	return NULL;
}

static void send_with_overruns(struct timer *timer, uint64_t missed)
{
	if (!timer->signal.number)
		return;

	struct siginfo *untaken = untaken_signal(timer);
	if (untaken)
		missed += (uint64_t)untaken->timer.overrun + 1;
	timer->signal.timer.overrun = (int)MIN(missed, INT32_MAX);
	if (untaken)
		*untaken = timer->signal;
	else
		signal_send_info(timer->owner, &timer->signal);
}

/* Returns the id of a new one, which sends nothing yet; or -EAGAIN. May sleep. */
static int add_timer(enum timer_clock clock)
{
	int id = 0;
	while (id < TIMERS_MAX && find_timer(id))
		id++;

	bool allowed = id < TIMERS_MAX && timer_cache.objects < MACHINE_TIMERS_MAX;
	struct posix_timer *added = allowed ? slab_alloc(&timer_cache) : NULL;
	if (!added)
		return -EAGAIN;
	added->timer = (struct timer){ .owner = process_current(),
				       .clock = clock,
				       .signal = { .code = SI_TIMER, .timer.id = id },
				       .send = send_with_overruns };
	list_append(&timers, &added->link);
	return id;
}

static void remove_timer(struct timer *timer)
{
	struct posix_timer *removed = container_of(timer, struct posix_timer, timer);

	timer_set(timer, (struct timer_setting){ 0 });
	list_remove(&removed->link);
	slab_free(&timer_cache, removed);
}

static void remove_timers_of(struct process *process)
{
	list_for_each (each, &timers, struct posix_timer, link)
		if (each->timer.owner == process)
			remove_timer(&each->timer);
}

PLUG_IN(timers)
{
	static struct hooks hooks = { .program_ends = remove_timers_of };

	list_append(&all_hooks, &hooks.link);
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

	int id = add_timer(clock);
	if (id < 0)
		return id;
	if (copy_to_user(user_id, &id, sizeof id)) {
		remove_timer(find_timer(id));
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
	remove_timer(find_timer(id));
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
