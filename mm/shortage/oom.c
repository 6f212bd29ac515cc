/*
 * The out-of-memory killer. A job is as large as what its death would free, wherever that lies:
 * mapped, parked, in swap, or behind a descriptor. What several jobs share is divided among them,
 * since otherwise nobody would answer for it, and bystanders would die first.
 */
#include "mm/shortage/oom.h"

#include "lib/log.h"
#include "mm/frame.h"
#include "mm/swap/swap.h"
#include "mm/swap/tableswap.h"

/* Sizes are in bytes, so that a page can be divided. Slots that can be seen count in full here. */
static uint64_t size_without_pages(struct job *job)
{
	struct space *space = job->space;
	uint64_t size = job->bytes_held(job);

	if (space->job != job)
		return size; /* borrowed by vfork */
	size += (uint64_t)(space->swapped + FRAMES_PER_TABLE * space->tables) * PAGE_SIZE;
	size += space->size.unpaged;
	size -= MIN(size, space->shared_out);
	region_for_each (region, space, 0, USER_END)
		size += sizeof(*region) + (region->object ? object_share(region->object) : 0);
	return size;
}

/* Files' pages count only if they are locked: any other can be had without a death. */
static void divide_page(struct page *page)
{
	uint32_t sharers = 0;

	if (!page_is_anonymous(page) && !page_is_mlocked(page))
		return;
	mapping_for_each (entry, page)
		sharers++;
	mapping_for_each (entry, page)
		entry_space(entry)->job->size += PAGE_SIZE / MAX(sharers, 1);
}

static void divide_slots(const struct page *table)
{
	const struct space *space = table->table.space;

	if (space->swapped && space->job->space == space)
		space->job->size -= MIN(space->job->size, table_others_share(page_data(table)));
}

static void measure_jobs(void)
{
	list_for_each (job, &jobs, struct job, link)
		job->size = size_without_pages(job);
	for (struct page *page = frame_table; page < frame_table + frame_count; page++) {
		if (page->state >= PAGE_IN_USE)
			divide_page(page);
		else if (page->state == PAGE_TABLE && !table_is_directory(page))
			divide_slots(page);
	}
}

/*
 * As on Linux: its size, plus oom_score_adj thousandths of all memory and swap. A protected job
 * comes after all others. It is still killed if none is left, or the machine would hang.
 */
static int64_t badness(const struct job *job)
{
	int64_t capacity = ((int64_t)frames_total + swap_total_slots) * PAGE_SIZE;

	if (job->oom_score_adj == -OOM_SCORE_LIMIT)
		return INT64_MIN + (int64_t)job->size;
	return (int64_t)job->size + job->oom_score_adj * capacity / OOM_SCORE_LIMIT;
}

static const char *cause(void)
{
	if (swap_has_room())
		return "what is in it cannot be paged out";
	if (swap_total_slots)
		return "swap is full";
	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		if (area->disk)
			return "swap takes no writes";
	return "there is no swap";
}

void oom_kill(void)
{
	struct job *victim = NULL;

	measure_jobs();
	list_for_each (job, &jobs, struct job, link)
		if (!victim || badness(job) > badness(victim))
			victim = job;
	ASSERT(victim); /* someone waits for a frame */
	log_notice("out of memory, and %s: killed %s (pid %d), the largest for its importance, "
		   "with %llu KiB and oom_score_adj %d",
		   cause(), victim->name, victim->pid, victim->size / KIB, victim->oom_score_adj);
	event_emit(EVENT_OOM_KILL, victim->pid, 0, 0);
	victim->notify(victim, JOB_KILL);
}
