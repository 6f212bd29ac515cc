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

#include "kernel/lib/clock.h"
#include "kernel/lib/setting.h"
#include "kernel/lib/sleep.h"
#include "mm/frame.h"
#include "mm/load.h"
#include "mm/oom.h"
#include "mm/pageio.h"
#include "mm/pagetable.h"
#include "mm/priority.h"
#include "mm/purge.h"
#include "mm/resident.h"
#include "mm/shared.h"
#include "mm/slab.h"
#include "mm/swap.h"
#include "mm/tableswap.h"
#include "mm/vm.h"
#include "mm/writer.h"

#define WAKES_PER_SECOND 20
#define STEPS_PER_PAUSE  1024
#define LEAST_RESERVE    16 /* frames that the kernel may take between two frame_waits */

/* With fewer frames than this above minfree, programs only take their own text from each other. */
#define LEAST_TO_RUN_IN 16

#define AUDIT_INTERVAL_NS (200 * NS_PER_MS)

uint32_t lotsfree, desfree, minfree;
static uint32_t slowscan, fastscan;
static bool desfree_is_set, minfree_is_set;

bool scanner_exhausted;
static bool resting; /* asleep, with no timer set */

static void derive_thresholds(uint32_t new_lotsfree)
{
	if (!desfree_is_set)
		desfree = new_lotsfree / 2;
	if (!minfree_is_set)
		minfree = MAX(desfree / 2, LEAST_RESERVE);
}

void scanner_set_defaults(void)
{
	if (!lotsfree)
		lotsfree = MAX(frames_total / 64, MIN(frames_total / 8, 512 * KIB / PAGE_SIZE));
	lotsfree = MIN(lotsfree, frames_total / 2);
	desfree = MIN(desfree, frames_total / 2);
	minfree = MIN(minfree, frames_total / 2);
	derive_thresholds(lotsfree);
	if (!fastscan)
		fastscan = MIN(ROUND_UP(frames_total / 2, MIB / PAGE_SIZE), 64 * MIB / PAGE_SIZE);
	if (!slowscan)
		slowscan = MIN(fastscan / 10, 100);
}

static const char *check_threshold(uint32_t frames)
{
	return frames_total && frames > frames_total / 2 ? "that is more than half of memory"
							 : NULL;
}

static const char *change_lotsfree(uint32_t frames)
{
	if (!check_threshold(frames))
		derive_thresholds(frames);
	return check_threshold(frames);
}

static const char *change_desfree(uint32_t frames)
{
	desfree_is_set |= !check_threshold(frames);
	return check_threshold(frames);
}

static const char *change_minfree(uint32_t frames)
{
	minfree_is_set |= !check_threshold(frames);
	return check_threshold(frames);
}

SETTING(lotsfree, "lotsfree", "Free frames below which scanning starts.", .min = LEAST_RESERVE,
	.max = 1u << 17, .change = change_lotsfree);
SETTING(desfree, "desfree", "Free frames below which the scanner does not wait for its timer.",
	.min = 1, .max = 1u << 17, .change = change_desfree);
SETTING(minfree, "minfree", "Free frames that are kept for the kernel.", .min = LEAST_RESERVE,
	.max = 1u << 17, .change = change_minfree);
SETTING(slowscan, "slowscan", "Pages scanned a second at lotsfree.", .min = 1, .max = 1u << 24);
SETTING(fastscan, "fastscan", "Pages scanned a second at minfree.", .min = 1, .max = 1u << 24);

/* Pages that wait to be written count, or a slow disk would make the scanner evict everything. */
static uint32_t supply(void)
{
	return frames_free() + frames_coming();
}

static uint32_t target(void)
{
	return MAX(MAX(lotsfree, desfree), minfree + LEAST_TO_RUN_IN);
}

static bool must_hurry(void)
{
	return supply() <= minfree || oom_in_grace || (supply() < desfree && !scanner_exhausted);
}

static uint32_t scan_rate(void)
{
	uint32_t range = target() - minfree;
	uint32_t shortage = MIN(target() - supply(), range);

	return ((uint64_t)fastscan * shortage + (uint64_t)slowscan * (range - shortage)) / range;
}

void scanner_wake(void)
{
	resting = false;
	wake_up(&resting);
}

void scanner_check(void)
{
	if (supply() < lotsfree && (resting || must_hurry()))
		scanner_wake();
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

/* Takes up to `steps` steps towards the target. Returns false if nothing can be evicted. */
static bool scan(uint32_t steps)
{
	uint32_t fruitless = 0;

	while (steps && supply() < target()) {
		if (purge_oldest())
			continue;
		swap_take_back_slots();
		shared_memory_take_back_slots();
		tlb_batch_begin();
		for (int i = 0; i < STEPS_PER_PAUSE && steps && supply() < target(); i++, steps--)
			fruitless = scanner_step() ? 0 : fruitless + 1;
		tlb_batch_end();
		if (fruitless > resident_patience())
			return false;
		if (supply() < target())
			thread_pause();
	}
	return true;
}

static void set_exhausted(bool exhausted)
{
	if (scanner_exhausted && !exhausted)
		oom_recover();
	scanner_exhausted = exhausted;
}

/* When no page can go and none is about to, whoever waits for a frame would wait for ever. */
static void hurry(void)
{
	bool awaited = frame_waiters > 0;

	slab_shrink();
	table_swap_out(false);
	set_exhausted(!scan(UINT32_MAX) && !table_swap_out(true));
	if (!scanner_exhausted || frames_coming())
		return;
	if (!swap_closing_area())
		oom_handle(awaited && supply() < minfree + LEAST_TO_RUN_IN && !pages_in_transfer);
	else if (awaited)
		swap_set_closing(swap_closing_area(), false); /* swapoff fails; nobody is killed */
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

void scanner_run(void)
{
	uint64_t due_ns = 0;

	for (;;) {
		if (must_hurry()) {
			hurry();
		} else if (supply() < target() && clock_ns() >= due_ns) {
			scan(DIVIDE_UP(scan_rate(), WAKES_PER_SECOND));
			due_ns = clock_ns() + NS_PER_SECOND / WAKES_PER_SECOND;
		}
		writer_look_ahead();
		load_review();
		audit_now_and_then();

		if (supply() >= target())
			set_exhausted(false);

		/*
		 * The frames that a waiter counts on may never come: a write can fail, the writer
		 * may have found the disk's queue full of others' blocks, and settings can change.
		 */
		writer_wake();
		frame_wake_waiters();
		resting = supply() >= target() && !frame_waiters;
		sleep_until(&resting,
			    resting ? NO_DEADLINE : clock_ns() + NS_PER_SECOND / WAKES_PER_SECOND);
	}
}
