/* Timers, and the limit on CPU time: all that the tick does for processes. */
#include "kernel/process/process.h"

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

void timers_exit(struct process *process)
{
	for (int i = 0; i < ITIMER_COUNT; i++)
		disarm(&process->timers.interval[i]);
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

/* Sends one signal however many intervals have passed. */
static void go_off(struct timer *timer, uint64_t now)
{
	uint64_t missed = 0;

	if (timer->interval_ns) {
		missed = (now - timer->deadline_ns) / timer->interval_ns;
		timer->deadline_ns += (missed + 1) * timer->interval_ns;
	} else {
		disarm(timer);
	}
	if (timer->send)
		timer->send(timer, missed);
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
