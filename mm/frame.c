/* Setting up the frame table, and the one door through which frames are taken and given back. */
#include "mm/frame.h"

#include "lib/copy.h"
#include "lib/log.h"
#include "lib/setting.h"
#include "lib/string.h"
#include "mm/alloc/source.h"
#include "mm/cache.h"
#include "mm/chooser.h"
#include "mm/shortage/compact.h"

#define FRAMES_PER_CHAIN 4 /* of the page cache's hash table, at most */

uint32_t frames_total;
struct page *(*frame_chooser)(uaddr_t address);

static void give_to_buddy(pfn_t first, pfn_t end)
{
	frames_total += end - first;
	while (first < end) {
		unsigned order = BUDDY_ORDERS - 1;

		while (first % (1u << order) || first + (1u << order) > end)
			order--;
		buddy_free(&frame_table[first], order);
		first += 1u << order;
	}
}

void frame_init(const struct ram_range *ranges, int count)
{
	const struct ram_range *largest = ranges;
	uint32_t chains = 1;

	for (const struct ram_range *range = ranges; range < ranges + count; range++) {
		frame_count = MAX(frame_count, range->first + range->count);
		if (range->count > largest->count)
			largest = range;
	}
	while (chains * FRAMES_PER_CHAIN < frame_count)
		chains *= 2;

	/* The frame table and the hash table take the start of the largest range. */
	size_t table_size = frame_count * sizeof(struct page);
	pfn_t taken = DIVIDE_UP(table_size + chains * sizeof(struct page *), PAGE_SIZE);

	ASSERT(taken < largest->count);
	frame_table = memset(physical_to_kernel(largest->first << PAGE_SHIFT), 0, table_size);
	cache_init((struct page **)(frame_table + frame_count), chains);
	buddy_init();
	for (const struct ram_range *range = ranges; range < ranges + count; range++)
		give_to_buddy(range->first + (range == largest ? taken : 0),
			      range->first + range->count);
	frame_source = (struct frame_source){ frame_alloc, compact_alloc, frame_free, frame_wait };
	thresholds_set_defaults();
}

uint32_t frames_for_users(void)
{
	uint32_t pageable = pages_in_state[PAGE_IN_USE] + frames_supply();

	return pageable > lotsfree ? pageable - lotsfree : 0;
}

/* Gives the free list's oldest frame to the buddy allocator. Returns false if there is none. */
static bool reuse_oldest(void)
{
	struct page *page = list_first(&free_list, struct page, link);

	if (page)
		page_discard(page);
	return page != NULL;
}

struct page *frame_alloc(unsigned order)
{
	struct page *page = buddy_alloc(order);

	while (!page && reuse_oldest())
		page = buddy_alloc(order);
	if (page && order == 0)
		page = compact_keep_low(page);

	/*
	 * An emulator watches each store to a frame that has held code until all of that code has
	 * been overwritten. A stack or a slab would never do so, and would be slow for good.
	 */
	for (uint32_t i = 0; page && i < 1u << order; i++)
		frame_zero(page_data(page + i));
	pressure_frames_taken();
	return page;
}

struct page *frame_alloc_user(uaddr_t address)
{
	/* This saves two calls in most faults: they would find that nothing is short. */
	bool plenty = pressure == PRESSURE_NONE && buddy_free_frames > MAX(lotsfree, minfree);

	if ((!plenty && !frames_available()) || allocation_must_fail())
		return NULL;
	if (!buddy_free_frames)
		reuse_oldest();

	struct page *page = frame_chooser ? frame_chooser(address) : buddy_alloc_movable();
	if (!plenty)
		pressure_frames_taken();
	return page;
}

void frame_free(struct page *page, unsigned order)
{
	if (checking)
		memset(page_data(page), JUNK, PAGE_SIZE << order);
	buddy_free(page, order);
	if (pressure != PRESSURE_NONE)
		pressure_frames_freed();
}
