/*
 * Out of memory. By now the scanner has taken back all that it can: caches, files' pages, and the
 * slots of pages that are in use. Two steps are left.
 *
 *  1. Warn the jobs that asked for it, while there are still frames for their handlers to run in.
 *     For a period of grace nobody else gets those frames.
 *  2. If that did not help and nobody can go on, kill one job: the least important and largest.
 */
#include "mm/oom.h"

#include "kernel/lib/clock.h"
#include "kernel/lib/log.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/shared.h"
#include "mm/space.h"
#include "mm/swap.h"

#define GRACE_NS NS_PER_SECOND
#define DYING_NS (2 * NS_PER_SECOND) /* a victim that takes longer is not waited for */

bool oom_in_grace;
static uint64_t warned_at_ns, killed_at_ns;

/* Shared memory keeps its own slots, so the page tables do not count them. */
static uint32_t shared_slots(const struct region *region)
{
	uint32_t index = region->first_index, end = region_index(region, region->end), slots = 0;

	if (!region->object || !region->object->ops->in_swap)
		return 0;

	struct shared_memory *memory = container_of(region->object, struct shared_memory, object);
	for (; shared_memory_next_slot(memory, &index) && index < end; index++)
		slots++;
	return slots;
}

/* Its pages in memory and in swap, and its page tables. */
static uint32_t size_of(const struct job *job)
{
	struct space *space = job->space;
	uint32_t pages = space->resident + space->swapped + FRAMES_PER_TABLE * space->tables;

	region_for_each (region, space, 0, USER_END)
		pages += region->huge ? region_size(region) / PAGE_SIZE : shared_slots(region);
	return pages;
}

/*
 * As on Linux: its size, plus oom_score_adj thousandths of all memory and swap. A protected job
 * comes after all others. It is still killed if none is left, or the machine would hang.
 */
static int64_t badness(const struct job *job)
{
	int64_t capacity = (int64_t)frames_total + swap_total_slots;

	if (job->oom_score_adj == -OOM_SCORE_LIMIT)
		return INT64_MIN + size_of(job);
	return size_of(job) + job->oom_score_adj * capacity / OOM_SCORE_LIMIT;
}

static struct job *choose_victim(void)
{
	struct job *victim = NULL;
	int64_t highest = INT64_MIN;

	list_for_each (job, &jobs, struct job, link) {
		int64_t score = job->space && !job->doomed ? badness(job) : INT64_MIN;
		if (score > highest) {
			victim = job;
			highest = score;
		}
	}
	return victim;
}

static void kill(struct job *victim)
{
	log_notice("out of memory, and %s: killed %s (pid %d), the largest for its importance, "
		   "with %u KiB and oom_score_adj %d",
		   swap_total_slots ? "swap is full" : "there is no swap", victim->name,
		   victim->pid, size_of(victim) * KIB_PER_PAGE, victim->oom_score_adj);
	event_emit(EVENT_OOM_KILL, victim->pid, 0, 0);
	killed_at_ns = clock_ns();
	victim->doomed = true;
	victim->notify(victim, JOB_KILL);
}

static bool a_victim_is_dying(void)
{
	list_for_each (job, &jobs, struct job, link)
		if (job->doomed)
			return clock_ns() < killed_at_ns + DYING_NS;
	return false;
}

/* Each job is warned once in a shortage. */
static void warn(void)
{
	list_for_each (job, &jobs, struct job, link) {
		if (job->warning_signal && !job->warned) {
			job->warned = true;
			job->notify(job, JOB_WARN);
			warned_at_ns = clock_ns();
			oom_in_grace = true;
		}
	}
}

static void end_grace(void)
{
	oom_in_grace = false;
	frame_wake_waiters();
}

void oom_handle(bool stuck)
{
	warn();
	if (oom_in_grace) {
		if (clock_ns() >= warned_at_ns + GRACE_NS)
			end_grace();
		return;
	}

	struct job *victim = stuck && !a_victim_is_dying() ? choose_victim() : NULL;
	if (victim)
		kill(victim);
}

void oom_recover(void)
{
	end_grace();
	list_for_each (job, &jobs, struct job, link)
		job->warned = false;
}
