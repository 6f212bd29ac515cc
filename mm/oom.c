/* Out of memory: warn those who asked, give them a moment, and then kill one process. */
#include "mm/oom.h"

#include "kernel/lib/clock.h"
#include "kernel/lib/log.h"
#include "mm/frame.h"
#include "mm/space.h"
#include "mm/swap.h"

#define GRACE_NS     (200 * NS_PER_MS)
#define ADJUST_LIMIT 1000
#define KIB_PER_PAGE (PAGE_SIZE / KIB)

static uint64_t warned_at_ns;

static uint32_t pages_of(const struct job *job)
{
	return job->space->resident + job->space->swapped + 2 * job->space->tables;
}

/* As on Linux: its size, plus oom_score_adj thousandths of all memory and swap. */
static int64_t badness(const struct job *job)
{
	return pages_of(job) +
	       (int64_t)job->oom_score_adj * (frames_total + swap_total_slots) / ADJUST_LIMIT;
}

static struct job *choose_victim(void)
{
	struct job *worst = NULL;

	list_for_each (job, &jobs, struct job, link)
		if (job->space && !job->doomed && job->oom_score_adj > -ADJUST_LIMIT &&
		    (!worst || badness(job) > badness(worst)))
			worst = job;
	return worst;
}

static bool warn(void)
{
	bool warned = false;

	list_for_each (job, &jobs, struct job, link) {
		if (job->warning_signal) {
			job->notify(job, JOB_WARN);
			warned = true;
		}
	}
	return warned;
}

void oom_handle(void)
{
	uint64_t now = clock_ns();

	list_for_each (job, &jobs, struct job, link)
		if (job->doomed)
			return; /* its frames are on their way */
	if (now - warned_at_ns > 2 * GRACE_NS && warn())
		warned_at_ns = now;
	if (now - warned_at_ns < GRACE_NS)
		return;

	struct job *victim = choose_victim();
	if (!victim)
		return;
	log_notice("out of memory: killed %s (pid %d), which had %u KiB and oom_score_adj %d",
		   victim->name, victim->pid, pages_of(victim) * KIB_PER_PAGE,
		   victim->oom_score_adj);
	event_emit(EVENT_OOM_KILL, victim->pid, 0, 0);
	victim->doomed = true;
	victim->notify(victim, JOB_KILL);
}
