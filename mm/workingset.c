/*
 * The working set is marked in the entries, where the mark outlasts eviction: if only resident
 * pages counted, a thrashing process would look small. Such a process also gets so little CPU time
 * that its windows hardly end, so each fault marks its page at once, and the use bits add the rest.
 *
 * Windows are measured in the process's own time, which is how long it would have taken with the
 * machine to itself: the time in its own code, and the time that it chose to sleep. If faults
 * counted, the windows of a thrashing process would hold few references, and its set would look
 * small. If sleep did not, a process that only naps would keep for ever what it touched once.
 */
#include "mm/workingset.h"

#include "drivers/disk.h"
#include "lib/clock.h"
#include "lib/setting.h"
#include "mm/fetch.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/swap/tableswap.h"

#define PAGES_PER_WINDOW (16 * MIB / PAGE_SIZE) /* a larger set has a longer window */
#define MINOR_SHARE      8  /* a set hardly matters if so many like it fit into free memory */
#define PAUSE_SHARE      10 /* a sleep of up to so many times the work before it is only a pause */

static uint32_t window_ms = 100;
SETTING(window_ms, "ws_window",
	"The working-set window, in milliseconds that a process runs its own code or sleeps. A "
	"page leaves the set after one to two windows without use.",
	.min = 10, .max = 60000);

/*
 * It takes time to touch a page, so a fixed window would never see all of a very large set. And a
 * millisecond for each table keeps the cost of a sample small beside its window.
 */
static uint64_t window_ns(const struct space *space)
{
	uint64_t pages = MAX(space->working_set.pages, PAGES_PER_WINDOW);

	return MAX(window_ms * pages / PAGES_PER_WINDOW, space->tables) * NS_PER_MS;
}

static uint64_t own_time_ns(const struct space *space)
{
	return clock_cycles_to_ns(space->job->user_cycles) + space->working_set.slept_ns;
}

static void end_window(struct space *space)
{
	struct working_set *set = &space->working_set;

	set->sampled_at_ns = own_time_ns(space);
	if (set->doubtful_for)
		set->doubtful_for--;
	tlb_batch_begin();
	entry_for_each (entry, space, 0, USER_END)
		entry_age(entry);
	tlb_batch_end();
	event_emit(EVENT_WORKING_SET, space->job->pid, 0, set->pages);
}

void working_set_tick(struct space *space)
{
	if (own_time_ns(space) - space->working_set.sampled_at_ns >= window_ns(space))
		end_window(space);
}

/* Pauses are not own time, or a job that is busy between them would fill little of a window. */
static uint64_t pause_earned_ns(const struct space *space)
{
	return PAUSE_SHARE * (space->job->cpu_ns - space->working_set.woke_at_cpu_ns);
}

uint64_t working_set_grace_ns(struct space *space)
{
	struct working_set *set = &space->working_set;

	if (set->pages > 2 * set->at_waking)
		set->doubtful_for = 2;
	else if (pause_earned_ns(space) > window_ns(space) / 2)
		set->doubtful_for = 0;                       /* it is at work, and no napper */
	return set->doubtful_for ? 3 * window_ns(space) : 0; /* a window's end is noticed late */
}

void working_set_slept(struct space *space, uint64_t ns)
{
	struct working_set *set = &space->working_set;

	ns -= MIN(ns, MIN(pause_earned_ns(space), window_ns(space)));
	set->slept_ns += ns;

	/* A set that hardly matters is sampled at its next sleep. Many wake only to exit. */
	if (set->pages > frames_free() / MINOR_SHARE) {
		working_set_tick(space);
		if (ns >= window_ns(space))
			end_window(space); /* a whole window has passed without a reference */
	}
	set->at_waking = set->pages;
	set->woke_at_cpu_ns = space->job->cpu_ns;
}

void working_set_swap_out(struct space *space)
{
	tlb_batch_begin();
	entry_for_each (entry, space, 0, USER_END) {
		struct page *page = entry_page(*entry);

		if (page && page->state == PAGE_IN_USE && page_has_one_entry(page) &&
		    !page_is_locked(page))
			page_evict(page);
	}
	tlb_batch_end();
}

/* Returns false if it is time to give up. A guess is no reason to run memory out. */
static bool fetch_patiently(struct space *space, uaddr_t address)
{
	const struct region *region = region_find(space, address);

	space->table_in_hand = ROUND_DOWN(address, TABLE_SPAN);
	while (region && !fetch_page(space, region, address, 0)) {
		disk_start();
		if (pressure >= PRESSURE_EXHAUSTED || frame_wait() < 0)
			return false;
	}
	return space->job->state == JOB_ACTIVE;
}

static void read_working_set(struct space *space, uint32_t limit)
{
	entry_for_each (entry, space, 0, USER_END) {
		if (!entry_is_in_working_set(*entry) || entry_page(*entry))
			continue;
		if (!limit-- || !fetch_patiently(space, entry_address(entry)))
			return;
	}
}

void working_set_swap_in(struct space *space)
{
	uint32_t room = frames_for_users();

	table_swap_in_working_set(space);
	if (!prepaging || !resident_allows_guesses(space))
		return;

	/* First what is still on the lists, or the reads would take those very frames. */
	entry_for_each (entry, space, 0, USER_END) {
		struct page *page = entry_page(*entry);

		if (!page || !entry_is_in_working_set(*entry) || !room)
			continue;
		if (page->state != PAGE_IN_USE && buffering != BUFFERING_OFF) {
			page_event(EVENT_READ_AHEAD, page);
			page_reclaim(page, space);
		}
		room--;
	}
	pressure_frames_taken();
	read_working_set(space, room);
	disk_start();
}
