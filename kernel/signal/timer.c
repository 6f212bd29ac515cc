/* Timers, and the limit on CPU time: all that the tick does for processes. */
#include "kernel/process/process.h"
#include "mm/alloc/slab.h"

#define MACHINE_TIMERS_MAX 256 /* POSIX timers: each tick looks at all that are armed */

SLAB_CACHE(timer_cache, "timer", struct timer);

static struct list armed = LIST_EMPTY(armed);

void timers_init(struct process *process)
{
	static const struct {
		enum timer_clock clock;
		int signal;
	} kinds[ITIMER_COUNT] = {
		[ITIMER_REAL] = { TIMER_UPTIME, SIGALRM },
		[ITIMER_VIRTUAL] = { TIMER_USER_TIME, SIGVTALRM },
		[ITIMER_PROF] = { TIMER_CPU_TIME, SIGPROF },
	};

	for (int i = 0; i < ITIMER_COUNT; i++)
		process->timers.interval[i] = (struct timer){
			.owner = process,
			.clock = kinds[i].clock,
			.signal = { .number = kinds[i].signal, .code = SI_KERNEL },
		};
}

static void disarm(struct timer *timer)
{
	if (timer->deadline_ns)
		list_remove(&timer->link);
	timer->deadline_ns = 0;
}

void timers_exec(struct process *process)
{
	for (int id = 0; id < TIMERS_MAX; id++)
		if (process->timers.posix[id])
			timer_delete(process, id);
}

void timers_exit(struct process *process)
{
	timers_exec(process);
	for (int i = 0; i < ITIMER_COUNT; i++)
		disarm(&process->timers.interval[i]);
}

int timer_create(struct process *owner, enum timer_clock clock)
{
	int id = 0;
	while (id < TIMERS_MAX && owner->timers.posix[id])
		id++;

	bool allowed = id < TIMERS_MAX && timer_cache.objects < MACHINE_TIMERS_MAX;
	struct timer *timer = allowed ? slab_alloc(&timer_cache) : NULL;
	if (!timer)
		return -EAGAIN;
	timer->owner = owner;
	timer->clock = clock;
	timer->signal = (struct siginfo){ .code = SI_TIMER, .timer.id = id };
	owner->timers.posix[id] = timer;
	return id;
}

void timer_delete(struct process *owner, int id)
{
	disarm(owner->timers.posix[id]);
	slab_free(&timer_cache, owner->timers.posix[id]);
	owner->timers.posix[id] = NULL;
}

uint64_t timer_read_clock(const struct process *process, enum timer_clock clock)
{
	if (clock == TIMER_UPTIME)
		return clock_ns();
	if (clock == TIMER_DATE)
		return clock_date_ns();

	struct usage usage;
	process_get_usage(process, &usage);
	return usage.user_ns + (clock == TIMER_CPU_TIME ? usage.system_ns : 0);
}

struct timer_setting timer_get(const struct timer *timer)
{
	struct timer_setting setting = { .interval_ns = timer->interval_ns };
	uint64_t now = timer_read_clock(timer->owner, timer->clock);

	/* One that is due, and only waits for the tick, must not seem disarmed. */
	if (timer->deadline_ns)
		setting.left_ns = MAX(timer->deadline_ns, now + NS_PER_US) - now;
	return setting;
}

void timer_set(struct timer *timer, struct timer_setting setting)
{
	disarm(timer);
	timer->interval_ns = setting.left_ns ? setting.interval_ns : 0;
	if (setting.left_ns) {
		timer->deadline_ns = timer_read_clock(timer->owner, timer->clock) + setting.left_ns;
		list_append(&armed, &timer->link);
	}
}

/* The last signal from a POSIX timer, if its owner has yet to take it. */
static struct siginfo *untaken_signal(const struct timer *timer)
{
	struct signal_state *signals = &timer->owner->signals;

	for (struct siginfo *info = signals->queue; info < signals->queue + signals->queued; info++)
		if (info->code == SI_TIMER && info->number == timer->signal.number &&
		    info->timer.id == timer->signal.timer.id)
			return info;
	return NULL;
}

/* Sends one signal however many intervals have passed, and counts the rest as overruns. */
static void go_off(struct timer *timer, uint64_t now)
{
	uint64_t missed = 0;

	if (timer->interval_ns) {
		missed = (now - timer->deadline_ns) / timer->interval_ns;
		timer->deadline_ns += (missed + 1) * timer->interval_ns;
	} else {
		disarm(timer);
	}
	if (!timer->signal.number)
		return;

	struct siginfo *untaken = untaken_signal(timer);
	if (untaken)
		missed += (uint64_t)untaken->timer.overrun + 1;
	if (timer->signal.code == SI_TIMER)
		timer->signal.timer.overrun = (int)MIN(missed, INT32_MAX);
	if (untaken)
		*untaken = timer->signal;
	else
		signal_send_info(timer->owner, &timer->signal);
}

/* Past the soft limit a process is warned once a second; at the hard one it is killed. */
static void enforce_cpu_limit(struct process *process)
{
	struct rlimit *limit = &process->limits[RLIMIT_CPU];

	if (limit->soft == RLIM_INFINITY || process->job.cpu_ns < limit->soft * NS_PER_SECOND)
		return;
	if (limit->soft == limit->hard) {
		signal_send(process, SIGKILL);
	} else {
		signal_send(process, SIGXCPU);
		limit->soft++;
	}
}

void process_tick(void)
{
	list_for_each (timer, &armed, struct timer, link) {
		uint64_t now = timer_read_clock(timer->owner, timer->clock);
		if (now >= timer->deadline_ns)
			go_off(timer, now);
	}
	if (current_job)
		enforce_cpu_limit(process_current());
}
