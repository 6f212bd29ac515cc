/*
 * Compaction. Once memory has been full, free frames lie anywhere, and the buddy allocator has no
 * large block. A user's page is reached only through entries and tables that the kernel can find
 * and correct, so it can move to another frame; a block that holds nothing else can be emptied.
 *
 * The kernel's own frames cannot move, and one of them spoils a whole block. So they are kept
 * together, in a zone at the bottom of memory.
 */
#include "mm/shortage/compact.h"

#include "lib/clock.h"
#include "lib/copy.h"
#include "lib/event.h"
#include "lib/mutex.h"
#include "mm/cache.h"
#include "mm/entry.h"
#include "mm/frame.h"
#include "mm/policy/pool.h"
#include "mm/space/commit.h"
#include "mm/swap/swap.h"

#define ATTEMPTS     4 /* blocks to try: each may be spoilt while its emptying sleeps */
#define HOLD_WAIT_NS (200 * NS_PER_MS) /* for a page that the kernel is using */
#define SPARE_FRAMES 256       /* that must remain for paging; fewer after a smaller block */
#define CLAIMED      UINT8_MAX /* as an `order`: the frame is part of the block being made */

#define TRIES_PER_FRAME 8 /* on average, to find the kernel a frame in its zone */

/* ---- Moving one page ---- */

static bool is_users(const struct page *page)
{
	return page->state >= PAGE_IN_USE;
}

static bool can_move(const struct page *page)
{
	return (page->state == PAGE_IN_USE || page->state == PAGE_MODIFIED) && !page->holds &&
	       page->io == IO_IDLE;
}

/* Moves a page, with its place on every list, to a PAGE_KERNEL frame, and leaves one behind. */
static void page_move(struct page *from, struct page *to)
{
	event_emit(EVENT_MOVE, 0, page_frame(from) << PAGE_SHIFT, page_frame(to));
	frame_copy(page_data(to), page_data(from));
	*to = *from;
	list_insert_before(&from->link, &to->link); /* also right for a link that is on no list */
	list_remove(&from->link);
	if (from->state == PAGE_IN_USE)
		pool_replace(from, to);
	if (from->object)
		cache_replace(from, to);
	mapping_for_each (entry, to)
		entry_redirect(entry, to);
	from->state = PAGE_KERNEL;
}

/* Takes the frame as PAGE_KERNEL if it is free, though it may still hold an evicted page. */
static bool take_if_free(struct page *page)
{
	if (page->state == PAGE_FREE_LIST)
		page_discard(page);
	if (page->state != PAGE_BUDDY)
		return false;
	buddy_claim(page);
	return true;
}

bool compact_take(struct page *page)
{
	struct page *home = can_move(page) ? buddy_alloc_movable() : NULL;

	if (home)
		page_move(page, home);
	return home || take_if_free(page);
}

/*
 * Once the kernel has filled its zone, every search would cross all of it in vain. So each call
 * earns a few tries, and a long search can spend only what shorter ones have saved.
 */
struct page *compact_keep_low(struct page *frame)
{
	static pfn_t rover;
	static uint32_t tries;

	tries = MIN(tries + TRIES_PER_FRAME, buddy_kernel_zone);
	if (page_frame(frame) < buddy_kernel_zone)
		return frame;
	buddy_free(frame, 0);
	for (; tries > 0; tries--) {
		struct page *low = &frame_table[rover++ % buddy_kernel_zone];

		if (compact_take(low))
			return low;
	}
	return buddy_alloc(0);
}

/* ---- Emptying a block ---- */

/* Whether the frames can be spared without a process having to be killed for memory. */
static bool can_spare(uint32_t frames)
{
	uint32_t staying = 0, needing_slots = 0;

	for (struct page *page = frame_table; page < frame_table + frame_count; page++) {
		if (page->state == PAGE_IN_USE && page_is_locked(page))
			staying++;
		else if (is_users(page) && (!page->object || page->object->ops->in_swap))
			needing_slots += page_is_dirty(page);
	}
	staying += needing_slots - MIN(needing_slots, swap_free_slots);
	return staying + frames <= frames_for_users();
}

/* The pages that must leave the block, with held ones as the dearest; UINT32_MAX if one cannot. */
static uint32_t cost_of(const struct page *block, uint32_t frames)
{
	uint32_t pages = 0;

	for (const struct page *page = block; page < block + frames; page++) {
		if (page->state != PAGE_BUDDY && !is_users(page))
			return UINT32_MAX;
		if (page->state != PAGE_BUDDY && page->state != PAGE_FREE_LIST)
			pages += page->holds ? frames : 1;
	}
	return pages;
}

/* The block that is cheapest to empty, or NULL. */
static struct page *choose_block(uint32_t frames)
{
	struct page *best = NULL;
	uint32_t least = UINT32_MAX;

	for (pfn_t first = 0; first + frames <= frame_count; first += frames) {
		uint32_t cost = cost_of(&frame_table[first], frames);

		if (cost < least) {
			least = cost;
			best = &frame_table[first];
		}
	}
	return best;
}

static bool is_claimed(const struct page *page)
{
	return page->state == PAGE_KERNEL && page->order == CLAIMED;
}

/* Takes one step towards claiming a frame of the block. Returns false if it cannot be had. */
static bool claim_step(struct page *page, const struct page *block, uint32_t frames,
		       uint64_t deadline_ns)
{
	if (frame_wait() < 0)
		return false;
	if (take_if_free(page)) {
		page->order = CLAIMED;
		return true;
	}
	if (is_users(page) && page->io != IO_IDLE) {
		disk_start();
		sleep_on(page);
		return true;
	}
	if (is_users(page) && page->holds) {
		sleep_until(page, clock_ns() + NS_PER_MS); /* the end of a hold wakes nobody */
		return clock_ns() < deadline_ns;
	}

	struct page *home =
		can_move(page) ? frame_alloc_user(page_frame(page) << PAGE_SHIFT) : NULL;
	if (!home)
		return false;
	if (home >= block && home < block + frames) {
		home->order = CLAIMED;
	} else {
		page_move(page, home);
		page->order = CLAIMED;
	}
	return true;
}

/* Makes all the block's frames PAGE_KERNEL, or else gives back those that it had got. */
static bool claim_block(struct page *block, uint32_t frames)
{
	bool whole = true;

	for (struct page *page = block; page < block + frames; page++) {
		uint64_t deadline_ns = clock_ns() + HOLD_WAIT_NS;

		while (whole && !is_claimed(page))
			whole = claim_step(page, block, frames, deadline_ns);
	}
	for (struct page *page = block; page < block + frames; page++) {
		if (!is_claimed(page))
			continue;
		page->order = 0;
		if (!whole)
			frame_free(page, 0);
	}
	return whole;
}

static struct page *make_block(unsigned order)
{
	for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
		struct page *block = choose_block(1u << order);

		if (!block || claim_block(block, 1u << order))
			return block;
	}
	return NULL;
}

struct page *compact_alloc(unsigned order)
{
	static struct mutex compacting;

	if (order >= BUDDY_ORDERS || mutex_lock_killable(&compacting) < 0)
		return NULL;

	uint32_t frames = 1u << order, needed = frames + MIN(frames, SPARE_FRAMES);
	struct page *block = NULL;
	if (frames_available() >= needed || can_spare(needed)) {
		block = frames_available() >= frames ? buddy_alloc(order) : NULL;
		if (!block)
			block = make_block(order);
	}
	mutex_unlock(&compacting);
	return block;
}

/* Others may wire frames or be promised them while this sleeps, so it asks again afterwards. */
struct page *compact_alloc_bulk(unsigned order)
{
	struct page *block =
		commit_allows_wiring(1u << order, FOR_BULK) ? compact_alloc(order) : NULL;

	if (!block || commit_allows_wiring(0, FOR_BULK))
		return block;
	frame_free(block, order);
	return NULL;
}
