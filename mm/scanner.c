/*
 * The scanner keeps memory free ahead of need. Its rate rises as free memory falls:
 *
 *   pages a second
 *   fastscan |------.
 *            |       '--.
 *   slowscan |           '--.
 *            '------+---+---+------ frames free, or on their way
 *             minfree desfree lotsfree
 *
 * A fault must never wait for a timer, so below desfree the scanner is woken at once, and goes on
 * until lotsfree are free.
 */
#include "mm/scanner.h"

#include "lib/clock.h"
#include "lib/setting.h"
#include "lib/sleep.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"
#include "mm/load.h"
#include "mm/measure/vm.h"
#include "mm/resident.h"
#include "mm/shortage/priority.h"
#include "mm/shortage/shrinker.h"
#include "mm/space/shared.h"
#include "mm/swap/swap.h"
#include "mm/swap/tableswap.h"
#include "mm/writer.h"

#define WAKES_PER_SECOND  20
#define PERIOD_NS         (NS_PER_SECOND / WAKES_PER_SECOND)
#define STEPS_PER_PAUSE   1024
#define SPARE_SLOTS       (2 * DISK_COMMAND_PAGES)
#define AUDIT_INTERVAL_NS (200 * NS_PER_MS)

struct list shrinkers = LIST_EMPTY(shrinkers);

static uint32_t shortage(void)
{
	return frames_target() - MIN(frames_supply(), frames_target());
}

static uint32_t scan_rate(void)
{
	uint32_t range = frames_target() - minfree;
	uint32_t down = MIN(shortage(), range);

	return ((uint64_t)fastscan * down + (uint64_t)slowscan * (range - down)) / range;
}

/* Goes round the frame table, each time from where it stopped. */
static struct page *next_frame(void)
{
	static pfn_t rover;

	rover = rover + 1 < frame_count ? rover + 1 : 0;
	return &frame_table[rover];
}

/* A page in use needs no copy in swap, so it gives its slot back when those run short. */
static void take_back_slots(void)
{
	uint32_t wanted = pages_in_state[PAGE_MODIFIED] + shortage() + SPARE_SLOTS;

	for (pfn_t seen = 0; swap_total_slots && swap_free_slots < wanted && seen < frame_count;
	     seen++) {
		struct page *page = next_frame();

		if (page->state != PAGE_IN_USE || !page->object || !page->object->ops->in_swap)
			continue;
		if (page->object == &swap_object)
			swap_free_slot(page);
		else
			shared_memory_free_slot(page);
	}
}

/* What can be had without evicting anyone's page. */
static void take_back_spares(void)
{
	list_for_each (shrinker, &shrinkers, struct shrinker, link)
		while (shortage() && shrinker->shrink())
			continue;
	take_back_slots();
}

/* Returns whether the policy found a victim. */
static bool scanner_step(void)
{
	struct page *victim = resident_step();

	event_emit(EVENT_SCAN, 0, 0, 0);
	if (victim && !priority_spares(victim))
		page_evict(victim);
	return victim != NULL;
}

/* Takes up to `steps` steps towards the target, or until the policy has long found nothing. */
static void scan(uint32_t steps)
{
	uint32_t fruitless = 0, target = frames_target();

	take_back_spares();
	while (steps && frames_supply() < target && fruitless <= resident_patience()) {
		tlb_batch_begin();
		for (int i = 0; i < STEPS_PER_PAUSE && steps && frames_supply() < target;
		     i++, steps--)
			fruitless = scanner_step() ? 0 : fruitless + 1;
		tlb_batch_end();
		if (frames_supply() < target)
			thread_pause();
	}
}

/*
 * A policy's silence proves nothing, so this looks at every page and every table itself. If there
 * is still a shortage afterwards, nothing at all can be evicted.
 */
static void take_what_is_left(void)
{
	take_back_spares();
	for (pfn_t seen = 0; seen < frame_count && shortage(); seen++) {
		struct page *page = next_frame();

		if (page->state == PAGE_IN_USE && !page_is_locked(page))
			page_evict(page);
	}
	while (shortage() && table_swap_out(true))
		continue;
}

static void hurry(void)
{
	slab_shrink();
	table_swap_out(false);
	if (pressure < PRESSURE_EXHAUSTED)
		scan(UINT32_MAX);
	if (shortage())
		take_what_is_left();
	if (shortage() && swap_reopen()) /* swapoff fails, rather than anyone die */
		take_what_is_left();
}

static void audit_now_and_then(void)
{
	static uint64_t next_ns;
	uint64_t start = clock_ns();

	if (!checking || start < next_ns)
		return;
	vm_audit();
	next_ns = clock_ns() + MAX(AUDIT_INTERVAL_NS, 10 * (clock_ns() - start));
}

/* Searches for the last frames are long and yield little. Those who can run get as much time. */
static void rest_from(uint64_t began_ns)
{
	static const bool undisturbed;

	sleep_until(&undisturbed, 2 * clock_ns() - began_ns);
}

void scanner_run(void)
{
	uint64_t due_ns = 0;

	for (;;) {
		uint64_t began_ns = clock_ns();
		bool urgent = pressure_is_urgent();

		if (urgent) {
			hurry();
		} else if (pressure == PRESSURE_LOW && shortage() && clock_ns() >= due_ns) {
			scan(DIVIDE_UP(scan_rate(), WAKES_PER_SECOND));
			due_ns = clock_ns() + PERIOD_NS;
		}
		pressure_review(urgent);
		load_review();
		audit_now_and_then();
		writer_look_ahead();
		writer_wake(); /* it may have found the disk's queue full of others' blocks */
		if (urgent && pressure >= PRESSURE_EXHAUSTED)
			rest_from(began_ns);
		else
			sleep_until(&pressure, pressure ? clock_ns() + PERIOD_NS : NO_DEADLINE);
	}
}
