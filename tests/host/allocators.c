/*
 * Seeded property tests of the buddy allocator, the lazy buddy, the slab caches and kmalloc, on a
 * piece of the host's memory. Usage: allocators SEED
 */
#include "tests/host/property.h"

#include "lib/event.h"
#include "lib/setting.h"
#include "mm/alloc/buddy.h"
#include "mm/alloc/kmalloc.h"
#include "mm/alloc/lazy_buddy.h"
#include "mm/alloc/slab.h"
#include "mm/alloc/source.h"

enum {
	FRAMES = 2500,
	FIRST_FRAME = 3,
	HOLE = 700,
	BLOCKS = 400,
	STEPS = 20000
};

/* ---- What the allocators need of a kernel ---- */

char *host_ram;
uint32_t checking = true;

static uint32_t frames_allowed = UINT32_MAX, frames_taken;

static struct page *take(unsigned order)
{
	struct page *page =
		frames_taken + (1u << order) > frames_allowed ? NULL : buddy_alloc(order);

	frames_taken += page ? 1u << order : 0;
	return page;
}

static void give(struct page *page, unsigned order)
{
	frames_taken -= 1u << order;
	buddy_free(page, order);
}

void may_sleep(void)
{
}

/* ---- The buddy allocator ---- */

static uint32_t length(const struct list *head)
{
	uint32_t count = 0;

	for (const struct list *link = head->next; link != head; link = link->next)
		count++;
	return count;
}

/* The number of free frames in a block, going by the frame table. */
static uint32_t free_in(pfn_t first, unsigned order)
{
	uint32_t count = 0;

	for (pfn_t frame = first; frame < MIN(first + (1u << order), FRAMES); frame++)
		count += frame_table[frame].state == PAGE_BUDDY;
	return count;
}

/* The lists hold each free frame once, in aligned blocks that are as large as they can be. */
static void check_buddy(void)
{
	uint32_t frames = 0;

	for (unsigned order = 0; order < BUDDY_ORDERS; order++) {
		ASSERT(length(&buddy_lists[order]) == buddy_free_blocks[order]);
		list_for_each (block, &buddy_lists[order], struct page, link) {
			pfn_t first = page_frame(block), size = 1u << order;

			ASSERT(first % size == 0 && free_in(first, order) == size);
			ASSERT(order == BUDDY_ORDERS - 1 || free_in(first ^ size, order) < size);
			frames += size;
		}
	}
	ASSERT(frames == buddy_free_frames && frames == free_in(0, 31));
}

static struct page *take_frames(unsigned order)
{
	struct page *page = &frame_table[random_below(FRAMES)];
	uint32_t before = buddy_free_frames;

	if (order == 0 && page->state == PAGE_BUDDY)
		buddy_claim(page);
	else if (order == 0 && random_below(2))
		page = buddy_alloc_movable();
	else
		page = buddy_alloc(order);
	for (unsigned larger = order; !page && larger < BUDDY_ORDERS; larger++)
		ASSERT(buddy_free_blocks[larger] == 0);
	ASSERT(!page ||
	       (page_frame(page) % (1u << order) == 0 && free_in(page_frame(page), order) == 0));
	ASSERT(buddy_free_frames == before - (page ? 1u << order : 0));
	return page;
}

static void test_buddy(void)
{
	struct page *held[BLOCKS] = { 0 };
	unsigned orders[BLOCKS];

	for (int step = 0; step < STEPS + BLOCKS; step++) {
		uint32_t i = step < STEPS ? random_below(BLOCKS) : (uint32_t)step - STEPS;

		if (held[i] && orders[i] > 0 && random_below(2)) {
			buddy_free(held[i] + (1u << (orders[i] - 1)), orders[i] - 1);
			buddy_free(held[i], orders[i] - 1);
			held[i] = NULL;
		} else if (held[i]) {
			buddy_free(held[i], orders[i]);
			held[i] = NULL;
		} else if (step < STEPS) {
			orders[i] = random_below(1 + random_below(BUDDY_ORDERS));
			held[i] = take_frames(orders[i]);
		}
		if (step % 50 == 0)
			check_buddy();
	}
	ASSERT(!buddy_alloc(BUDDY_ORDERS));
}

/* ---- The lazy buddy ---- */

static void expect_level(unsigned level, uint32_t slack, uint32_t local, uint32_t global)
{
	const struct lazy_level *blocks = &lazy_levels[level];

	ASSERT(blocks->slack == slack);
	ASSERT(length(&blocks->local) == local && length(&blocks->global) == global);
}

/* Each row of the slack table, on blocks of half a page. */
static void test_slack_table(void)
{
	enum {
		LEVEL = LAZY_LEVELS - 1,
		SIZE = PAGE_SIZE / 2
	};

	void *a = lazy_buddy_alloc(SIZE); /* split */
	expect_level(LEVEL, 0, 1, 0);
	void *b = lazy_buddy_alloc(SIZE); /* local */
	expect_level(LEVEL, 2, 0, 0);
	void *c = lazy_buddy_alloc(SIZE);
	expect_level(LEVEL, 2, 1, 0);
	lazy_buddy_free(a, SIZE); /* slack 2 */
	expect_level(LEVEL, 0, 2, 0);
	lazy_buddy_free(c, SIZE); /* slack 0: `a` goes with it */
	expect_level(LEVEL, 0, 1, 2);
	lazy_buddy_release();
	expect_level(LEVEL, 1, 0, 1);
	ASSERT(lazy_buddy_alloc(SIZE) == a); /* global */
	expect_level(LEVEL, 2, 0, 0);
	lazy_buddy_free(a, SIZE);
	lazy_buddy_release();
	lazy_buddy_free(b, SIZE); /* slack 1 */
	expect_level(LEVEL, 0, 0, 0);
}

/* The splits that it takes to allocate and free a batch many times, beside one that stays. */
static uint32_t splits_in_steady_use(bool lazy)
{
	enum {
		BATCH = 16,
		ROUNDS = 100,
		SIZE = 64
	};
	void *blocks[2 * BATCH];

	lazy_buddy_on = lazy;
	for (int i = 0; i < 2 * BATCH; i++)
		blocks[i] = lazy_buddy_alloc(SIZE);
	event_counts[EVENT_SPLIT] = 0;
	for (int round = 0; round < ROUNDS; round++) {
		for (int i = 0; i < BATCH; i++)
			lazy_buddy_free(blocks[i], SIZE);
		for (int i = 0; i < BATCH; i++)
			blocks[i] = lazy_buddy_alloc(SIZE);
	}
	for (int i = 0; i < 2 * BATCH; i++)
		lazy_buddy_free(blocks[i], SIZE);
	return event_counts[EVENT_SPLIT];
}

/* ---- kmalloc and the slab caches ---- */

static struct slab_cache caches[] = { { .object_size = 1 },
				      { .object_size = 48 },
				      { .object_size = 200 },
				      { .object_size = 1500 },
				      { .object_size = 3000 } };

struct block {
	uint8_t *bytes, tag;
	size_t size;
	struct slab_cache *cache; /* NULL if it is kmalloc's */
};

static bool is_all(const uint8_t *bytes, size_t size, uint8_t value)
{
	return size == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, size - 1) == 0);
}

static void block_alloc(struct block *block)
{
	block->cache = random_below(2) ? &caches[random_below(ARRAY_SIZE(caches))] : NULL;
	block->size =
		block->cache ? block->cache->object_size : random_below(2u << random_below(14));
	block->bytes = block->cache ? slab_alloc(block->cache) : kmalloc(block->size);
	block->tag = (uint8_t)random_below(256);
	if (!block->bytes) {
		ASSERT(frames_taken + 2 * DIVIDE_UP(block->size + 1, PAGE_SIZE) > frames_allowed);
		ASSERT(block->size > PAGE_SIZE ||
		       !lazy_buddy_has(block->cache ? block->cache->slab_size : block->size));
		return;
	}
	ASSERT(is_all(block->bytes, block->size, 0));
	ASSERT(block->size % 16 != 0 || (uintptr_t)block->bytes % 16 == 0);
	memset(block->bytes, block->tag, block->size);
}

static void block_free(struct block *block)
{
	ASSERT(is_all(block->bytes, block->size, block->tag));
	if (block->cache)
		slab_free(block->cache, block->bytes);
	else
		kfree(block->bytes, block->size);
	if (block->size > sizeof(struct list))
		ASSERT(block->bytes[block->size - 1] == JUNK);
	block->bytes = NULL;
}

static unsigned level_of(size_t size)
{
	unsigned level = 0;

	while (LAZY_MIN_SIZE << level < size)
		level++;
	return level;
}

/* The slack is what its definition says, where a split block counts as allocated one level up. */
static void check_slack(const struct block *blocks)
{
	uint32_t allocated[32] = { 0 }, live = 0;

	for (int i = 0; i < BLOCKS; i++) {
		live += blocks[i].bytes != NULL;
		allocated[level_of(blocks[i].size)] += blocks[i].bytes && !blocks[i].cache;
	}
	list_for_each (cache, &slab_caches, struct slab_cache, link)
		allocated[level_of(cache->slab_size)] += cache->slabs;
	for (unsigned level = 0; level < LAZY_LEVELS; level++) {
		uint32_t local = length(&lazy_levels[level].local);
		uint32_t halves = allocated[level] + local + length(&lazy_levels[level].global);

		ASSERT(local <= allocated[level] &&
		       lazy_levels[level].slack == allocated[level] - local);
		ASSERT(halves % 2 == 0 && (lazy_buddy_on || local == 0));
		allocated[level + 1] += halves / 2;
	}
	ASSERT(live == kernel_objects);
}

static void test_blocks(bool lazy, uint32_t frames)
{
	struct block blocks[BLOCKS] = { 0 };

	lazy_buddy_on = lazy;
	frames_allowed = frames;
	for (int step = 0; step < STEPS + BLOCKS; step++) {
		struct block *block =
			&blocks[step < STEPS ? random_below(BLOCKS) : (uint32_t)step - STEPS];

		if (block->bytes)
			block_free(block);
		else if (step < STEPS)
			block_alloc(block);
		if (step % 20 == 0)
			check_slack(blocks);
	}
	slab_shrink();
	ASSERT(frames_taken == 0 && kernel_objects == 0);
}

int main(int argc, char **argv)
{
	frame_count = FRAMES;
	frame_source.take = frame_source.take_patiently = take;
	frame_source.give = give;
	random_seed(argc, argv);
	host_ram = aligned_alloc(PAGE_SIZE, (size_t)FRAMES * PAGE_SIZE);
	frame_table = calloc(FRAMES, sizeof *frame_table);
	buddy_init();
	for (pfn_t frame = FIRST_FRAME; frame < FRAMES; frame++) {
		if (frame != HOLE)
			buddy_free(&frame_table[frame], 0);
	}

	test_buddy();
	test_slack_table();
	ASSERT(splits_in_steady_use(true) == 0 && splits_in_steady_use(false) > 1000);
	for (int lazy = false; lazy <= true; lazy++) {
		test_blocks(lazy, UINT32_MAX);
		test_blocks(lazy, 30);
	}
	check_buddy();
	ASSERT(buddy_free_frames == FRAMES - FIRST_FRAME - 1);
	return 0;
}
