/*
 * Evicting a page that the next fault brings back gains nothing. So memory is never judged by how
 * much the scanner evicts, but by what is free once it has evicted everything. Faults and evictions
 * cannot change that number. Only real growth can, and so a leak always ends in a kill.
 */
#include "mm/pressure.h"

#include "lib/clock.h"
#include "lib/errno.h"
#include "lib/sleep.h"
#include "mm/frame.h"
#include "mm/job.h"
#include "mm/load.h"
#include "mm/shortage/oom.h"
#include "mm/swap/pageio.h"
#include "mm/writer.h"

#define GRACE_NS         NS_PER_SECOND        /* for warned jobs to free something */
#define LONGEST_GRACE_NS (10 * NS_PER_SECOND) /* if one of them has not yet had, */
#define HANDLER_NS       (100 * NS_PER_MS)    /* for want of the CPU or the disk, this much time */

enum pressure pressure;

/* ---- Who may have the next frame ---- */

struct waiter {
	struct list link;
	struct job *job;
	bool served; /* a frame is set aside for it, and it has been woken */
};

static struct list queue = LIST_EMPTY(queue); /* in order of arrival */
static uint32_t waiters, served;

/*
 * How many frames a job must leave free. The kernel's reserve stays. In a crowd each generation
 * also leaves some to the one before, so that a shell gets ahead of its fork bomb.
 */
static uint32_t floor_for(uint32_t generation)
{
	if (waiters <= CROWD)
		return minfree;

	uint32_t kept = MIN((frames_target() - minfree) / 2, SHELL_GENERATIONS * FRAMES_TO_RUN_IN);
	return minfree + kept * MIN(generation, SHELL_GENERATIONS) / SHELL_GENERATIONS;
}

/* The one test that both puts a job to sleep and wakes it. */
static inline uint32_t frames_for(const struct job *job)
{
	uint32_t floor = floor_for(job ? job->generation : 0);

	if (pressure == PRESSURE_WARNING && job)
		floor = job->warned ? minfree / 2 : frames_total;
	return frames_free() > floor + served ? frames_free() - floor - served : 0;
}

uint32_t frames_available(void)
{
	return frames_for(current_job);
}

bool frames_are_awaited(void)
{
	return waiters > served;
}

void pressure_frames_freed(void)
{
	if (!frames_are_awaited())
		return;
	list_for_each (waiter, &queue, struct waiter, link) {
		if (frames_free() <= minfree / 2 + served)
			break; /* nobody's floor is lower */
		if (!waiter->served && frames_for(waiter->job)) {
			waiter->served = true;
			served++;
			wake_up(waiter);
		}
	}
}

/* Returns 0 once it has been served, or -EINTR. */
static int wait_in_queue(struct waiter *waiter)
{
	int error = 0;

	if (waiters - served == 1 || waiters == CROWD + 1)
		wake_up(&pressure); /* else the scanner knows already */
	writer_wake();
	while (!waiter->served && !error)
		error = sleep_killable(waiter);
	served -= waiter->served;
	waiter->served = false;
	return error;
}

/* The kernel may have drawn on the frame that was set aside. The job then keeps its place. */
int frame_wait(void)
{
	struct waiter waiter = { .job = current_job };
	int error = 0;

	if (daemon_is_running())
		return 0;
	may_sleep();
	if (frames_available())
		return 0;
	list_append(&queue, &waiter.link);
	waiters++;
	pressure = MAX(pressure, PRESSURE_LOW);
	while (!error && !frames_available())
		error = wait_in_queue(&waiter);
	waiters--;
	list_remove(&waiter.link);
	return error ? -ENOMEM : 0;
}

/* ---- When the scanner must work ---- */

/*
 * It is, unless the frames on their way will serve even the youngest job. Once memory is exhausted,
 * evicting early would only take from programs what they run in.
 */
bool pressure_is_urgent(void)
{
	if (pressure >= PRESSURE_EXHAUSTED)
		return frames_are_awaited();
	return frames_supply() < desfree ||
	       frames_supply() <= floor_for(SHELL_GENERATIONS) + served;
}

void pressure_frames_taken(void)
{
	if (frames_supply() >= lotsfree || pressure >= PRESSURE_EXHAUSTED)
		return;
	if (pressure == PRESSURE_NONE || pressure_is_urgent())
		wake_up(&pressure);
	pressure = PRESSURE_LOW;
}

void pressure_job_gone(void)
{
	if (pressure >= PRESSURE_EXHAUSTED)
		wake_up(&pressure);
}

/* ---- Warning ---- */

static uint64_t warned_at_ns;

/* Each job that asked for it is warned once in a shortage. Returns whether any was. */
static bool warn(void)
{
	bool any = false;

	list_for_each (job, &jobs, struct job, link) {
		if (!job->warning_signal || job->warned)
			continue;
		job->warned = any = true;
		job->warned_at_cpu_ns = job->cpu_ns;
		warned_at_ns = clock_ns();
		load_let_run(job);
		job->notify(job, JOB_WARN);
	}
	return any;
}

static bool lacks_a_frame(const struct job *job)
{
	list_for_each (waiter, &queue, struct waiter, link)
		if (waiter->job == job)
			return !waiter->served && !frames_coming();
	return false;
}

static bool grace_lasts(void)
{
	uint64_t elapsed = clock_ns() - warned_at_ns;

	list_for_each (job, &jobs, struct job, link)
		if (job->warned && !job->blocked && !lacks_a_frame(job) &&
		    job->cpu_ns - job->warned_at_cpu_ns < HANDLER_NS)
			return elapsed < LONGEST_GRACE_NS;
	return elapsed < GRACE_NS;
}

/* ---- The verdict ---- */

/* Pages in transfer count, since they can go as soon as it ends. */
static uint32_t frames_to_be_had(void)
{
	return frames_free() + pages_in_state[PAGE_MODIFIED] + pages_in_transfer;
}

/* With fewer frames than this, those who wait would only take them from each other. */
static uint32_t frames_needed(void)
{
	uint32_t floor = 0;

	list_for_each (waiter, &queue, struct waiter, link)
		floor = MAX(floor, floor_for(waiter->job->generation));
	return MIN(floor + waiters * FRAMES_TO_RUN_IN, frames_target());
}

/* Exiting needs no frame, so this is memory on its way. So is the old space of a job in exec. */
static bool someone_is_leaving(void)
{
	list_for_each (job, &jobs, struct job, link)
		if (job->doomed || !job->space)
			return true;
	return false;
}

static enum pressure next_pressure(bool hurried)
{
	if (frames_supply() >= frames_target())
		return waiters ? PRESSURE_LOW : PRESSURE_NONE;
	if (pressure < PRESSURE_EXHAUSTED && (!hurried || frames_to_be_had() >= frames_target()))
		return PRESSURE_LOW;
	if (someone_is_leaving())
		return pressure == PRESSURE_WARNING ? PRESSURE_WARNING : PRESSURE_DYING;
	if (warn() || (pressure == PRESSURE_WARNING && grace_lasts()))
		return PRESSURE_WARNING;
	if (!hurried || frames_to_be_had() >= frames_needed())
		return PRESSURE_EXHAUSTED;
	oom_kill();
	return PRESSURE_DYING;
}

void pressure_review(bool hurried)
{
	enum pressure next = next_pressure(hurried);

	if (pressure >= PRESSURE_EXHAUSTED && next < PRESSURE_EXHAUSTED)
		list_for_each (job, &jobs, struct job, link)
			job->warned = false;
	pressure = next;
	pressure_frames_freed(); /* the floors may have moved */
}
