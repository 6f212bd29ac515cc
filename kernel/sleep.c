/*
 * Sleeping and waking. Sleepers are hashed by their channel, and those with a deadline by that too,
 * so neither a wake_up nor a tick looks at more than a few of them.
 */
#include "kernel/scheduler.h"
#include "lib/errno.h"

#define CHANNEL_BITS 8
#define WHEEL_SPOKES 64u
#define SPOKE_SHIFT  23 /* each holds the deadlines of 2^23 ns, which is nearly a tick */

static struct list sleepers[1 << CHANNEL_BITS];
static struct list wheel[WHEEL_SPOKES];

void sleep_init(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(sleepers); i++)
		list_init(&sleepers[i]);
	for (size_t i = 0; i < ARRAY_SIZE(wheel); i++)
		list_init(&wheel[i]);
}

/* Fibonacci hashing: the factor is 2^32 over the golden ratio. */
static struct list *sleepers_on(const void *channel)
{
	return &sleepers[(uintptr_t)channel * 0x9E3779B9u >> (32 - CHANNEL_BITS)];
}

static void wake(struct thread *thread)
{
	list_remove(&thread->link);
	if (thread->deadline_ns != NO_DEADLINE)
		list_remove(&thread->deadline_link);
	scheduler_make_ready(thread);
}

static bool must_give_up(const struct thread *thread, enum sleep_kind kind)
{
	return (kind >= SLEEP_KILLABLE && thread->killed) ||
	       (kind == SLEEP_INTERRUPTIBLE && thread->interrupted);
}

static bool is_past(uint64_t deadline_ns)
{
	return deadline_ns != NO_DEADLINE && deadline_ns <= clock_ns();
}

/* Says why a sleep must end, or need not begin. Returns 0 if only a wake_up could end it. */
static int reason_to_wake(enum sleep_kind kind, uint64_t deadline_ns)
{
	if (must_give_up(current_thread, kind))
		return -EINTR;
	return is_past(deadline_ns) ? -ETIMEDOUT : 0;
}

static int sleep(const void *channel, enum sleep_kind kind, uint64_t deadline_ns)
{
	struct thread *thread = current_thread;
	int reason = reason_to_wake(kind, deadline_ns);

	if (reason)
		return reason;
	thread->state = THREAD_SLEEPING;
	thread->channel = channel;
	thread->sleep_kind = kind;
	thread->deadline_ns = deadline_ns;
	thread->sleeps++;
	list_append(sleepers_on(channel), &thread->link);
	if (deadline_ns != NO_DEADLINE)
		list_append(&wheel[(deadline_ns >> SPOKE_SHIFT) % WHEEL_SPOKES],
			    &thread->deadline_link);
	scheduler_block();
	return reason_to_wake(kind, deadline_ns);
}

/* A job in such a sleep makes no demand on memory. */
static int sleep_open_ended(const void *channel, enum sleep_kind kind, uint64_t deadline_ns)
{
	struct job *job = current_job;
	int reason = reason_to_wake(kind, deadline_ns);

	if (reason)
		return reason;
	if (job)
		load_job_blocks(job, deadline_ns);
	reason = sleep(channel, kind, deadline_ns);
	if (job)
		load_job_unblocks(job);
	return reason;
}

void sleep_on(const void *channel)
{
	sleep(channel, SLEEP_DEEP, NO_DEADLINE);
}

void sleep_until(const void *channel, uint64_t deadline_ns)
{
	sleep(channel, SLEEP_DEEP, deadline_ns);
}

int sleep_killable(const void *channel)
{
	return sleep(channel, SLEEP_KILLABLE, NO_DEADLINE);
}

int sleep_interruptible(const void *channel, uint64_t deadline_ns)
{
	return sleep_open_ended(channel, SLEEP_INTERRUPTIBLE, deadline_ns);
}

int sleep_stopped(const void *channel)
{
	return sleep_open_ended(channel, SLEEP_KILLABLE, NO_DEADLINE);
}

void wake_up(const void *channel)
{
	struct list *bucket = sleepers_on(channel);

	list_for_each (thread, bucket, struct thread, link)
		if (thread->channel == channel)
			wake(thread);
}

void thread_interrupt(struct thread *thread)
{
	thread->interrupted = true;
	if (thread->state == THREAD_SLEEPING && must_give_up(thread, thread->sleep_kind))
		wake(thread);
}

void thread_kill(struct thread *thread)
{
	thread->killed = true;
	thread_interrupt(thread);
}

/* Ticks are lost while interrupts are off, so this visits every spoke since the last call's. */
void sleep_tick(void)
{
	static uint32_t previous;
	uint64_t now = clock_ns();
	uint32_t present = now >> SPOKE_SHIFT;
	uint32_t spokes = MIN(present - previous + 1, WHEEL_SPOKES);

	for (uint32_t i = 0; i < spokes; i++)
		list_for_each (thread, &wheel[(previous + i) % WHEEL_SPOKES], struct thread,
			       deadline_link)
			if (thread->deadline_ns <= now)
				wake(thread);
	previous = present;
}
