/* Each row of the slack table, from a state that is built by hand; then all of them at random. */
#include "ram.h"

#include "mm/alloc/lazy_buddy.c"

#define LEVEL  (LAZY_LEVELS - 2)
#define SIZE   (PAGE_SIZE / 4)
#define BLOCKS 100

/* The four quarters of one frame, all allocated. The first two are buddies, as are the others. */
static struct list *quarter[4];

static void cut_frame(void)
{
	char *frame = (char *)take_frame();

	for (size_t i = 0; i < ARRAY_SIZE(quarter); i++)
		quarter[i] = (struct list *)(frame + i * SIZE);
	lazy_levels[LEVEL].slack = 4;
	lazy_levels[LEVEL + 1].slack = 2;
}

static void make_local(struct list *block)
{
	list_append(&lazy_levels[LEVEL].local, block);
	lazy_levels[LEVEL].slack -= 2;
}

static void make_global(struct list *block)
{
	list_append(&lazy_levels[LEVEL].global, block);
	flip_pair(block, LEVEL);
	lazy_levels[LEVEL].slack -= 1;
}

static uint32_t blocks_on(const struct list *head)
{
	const struct list *link = head;
	uint32_t count = 0;

	while ((link = link->next) != head)
		count++;
	return count;
}

static void expect_level(unsigned level, uint32_t slack, uint32_t local, uint32_t global)
{
	const struct lazy_level *it = &lazy_levels[level];

	EXPECT(it->slack == slack && blocks_on(&it->local) == local &&
		       blocks_on(&it->global) == global,
	       "blocks of %zu bytes have slack %d, %u local and %u global; not %u, %u and %u",
	       size_at(level), (int)it->slack, blocks_on(&it->local), blocks_on(&it->global), slack,
	       local, global);
}

CHECK(splits)
{
	char *block = lazy_buddy_alloc(LAZY_MIN_SIZE);

	EXPECT(block, "no block, though there are frames");
	EXPECT_COUNT("frames taken", frames_taken, 1);
	for (unsigned level = 0; level < LAZY_LEVELS; level++) {
		uintptr_t half = (uintptr_t)lazy_levels[level].local.next;

		expect_level(level, 0, 1, 0);
		EXPECT((half ^ (uintptr_t)block) / size_at(level) == 1 &&
			       half % size_at(level) == 0,
		       "the free block of %zu bytes is not the other half", size_at(level));
	}
	EXPECT_COUNT("splits reported", event_counts[EVENT_SPLIT], LAZY_LEVELS);
}

CHECK(takes_free_blocks)
{
	cut_frame();
	make_global(quarter[0]);
	make_local(quarter[2]);
	EXPECT(lazy_buddy_alloc(SIZE) == quarter[2], "the local block was not taken first");
	expect_level(LEVEL, 3, 0, 1);
	EXPECT(lazy_buddy_alloc(SIZE) == quarter[0], "the global block was not taken next");
	expect_level(LEVEL, 4, 0, 0);
	EXPECT(!flip_pair(quarter[0], LEVEL) && !flip_pair(quarter[2], LEVEL),
	       "a pair's bit says that one of two allocated blocks is globally free");
}

CHECK(frees_locally)
{
	cut_frame();
	lazy_buddy_free(quarter[0], SIZE);
	expect_level(LEVEL, 2, 1, 0);
	lazy_buddy_free(quarter[1], SIZE);
	expect_level(LEVEL, 0, 2, 0);
	EXPECT(!flip_pair(quarter[0], LEVEL), "freeing locally has flipped the pair's bit");
}

CHECK(frees_globally)
{
	cut_frame();
	lazy_buddy_on = false;
	lazy_buddy_free(quarter[0], SIZE);
	expect_level(LEVEL, 3, 0, 1);
	lazy_buddy_on = true;
	make_local(quarter[3]);
	lazy_buddy_free(quarter[2], SIZE);
	expect_level(LEVEL, 0, 1, 2);
}

/* The first quarter stays, so that one of the others has no buddy to merge with. */
CHECK(frees_two)
{
	cut_frame();
	make_local(quarter[1]);
	make_local(quarter[2]);
	lazy_buddy_free(quarter[3], SIZE);
	EXPECT_COUNT("the slack", (int)lazy_levels[LEVEL].slack, 0);
	EXPECT_COUNT("local blocks, of two before", blocks_on(&lazy_levels[LEVEL].local), 1);
	EXPECT_COUNT("blocks that became global or merged",
		     blocks_on(&lazy_levels[LEVEL].global) + 2 * event_counts[EVENT_MERGE], 2);
}

CHECK(merges)
{
	cut_frame();
	lazy_buddy_on = false;
	make_global(quarter[0]);
	make_global(quarter[3]);
	lazy_buddy_free(quarter[1], SIZE);
	expect_level(LEVEL, 1, 0, 1);
	expect_level(LEVEL + 1, 1, 0, 1);
	EXPECT(lazy_levels[LEVEL + 1].global.next == quarter[0],
	       "the merged block does not begin where its lower half did");
	lazy_buddy_free(quarter[2], SIZE);
	expect_level(LEVEL, 0, 0, 0);
	expect_level(LEVEL + 1, 0, 0, 0);
	EXPECT_COUNT("frames kept when all is free", frames_taken, 0);
	EXPECT_COUNT("merges reported", event_counts[EVENT_MERGE], 3);
}

CHECK(releases)
{
	cut_frame();
	make_local(quarter[0]);
	make_local(quarter[1]);
	lazy_buddy_release();
	expect_level(LEVEL, 2, 0, 0);
	expect_level(LEVEL + 1, 1, 0, 1);
	make_global(quarter[2]);
	lazy_buddy_free(quarter[3], SIZE);
	EXPECT_COUNT("frames kept when all is free", frames_taken, 0);
}

/* Frees the block if there is one, and else gets one. Each holds its tag in every byte. */
static void toggle(uint8_t **block, size_t size, uint8_t tag)
{
	if (*block) {
		EXPECT(**block == tag && memcmp(*block, *block + 1, size - 1) == 0,
		       "an allocated block of %zu bytes was overwritten", size);
		lazy_buddy_free(*block, size);
		*block = NULL;
	} else if ((*block = lazy_buddy_alloc(size))) {
		EXPECT((uintptr_t)*block % size == 0, "a block of %zu bytes is at %p", size,
		       *block);
		memset(*block, tag, size);
	} else {
		EXPECT(!buddy_free_frames, "no block, though there are frames");
	}
}

CHECK(survives_churn)
{
	static uint8_t *blocks[BLOCKS];

	buddy_free_frames = 12;
	for (int step = 0; step < 20000; step++) {
		int i = rand() % BLOCKS;

		toggle(&blocks[i], size_at(i % (LAZY_LEVELS + 1)), i);
	}
	for (int i = 0; i < BLOCKS; i++)
		if (blocks[i])
			toggle(&blocks[i], size_at(i % (LAZY_LEVELS + 1)), i);
	for (unsigned level = 0; level < LAZY_LEVELS; level++)
		expect_level(level, 0, 0, 0);
	EXPECT_COUNT("frames kept when all is free", frames_taken, 0);
}
