/* The two hands, one at a time and together. */
#include "pool.h"

#include "mm/policy/replacement/two_handed.c"

/* A ring of pages that have all been used, with both hands at the first. It needs no `add`. */
static void make_ring(uint32_t count, uint32_t spread)
{
	static const struct replacement stepper = { .step = two_handed_step };

	pool_init(&pool, &stepper);
	handspread = spread;
	for (uint32_t i = 0; i < count; i++) {
		pages[i].used = true;
		load(&pages[i]);
	}
	pool.hand = pool.front = &pages[0];
}

/* As the front hand would leave the first pages. */
static void put_on_trial(uint32_t count)
{
	for (uint32_t i = 0; i < count; i++) {
		pages[i].used = false;
		pool_mark(&pool, &pages[i], true);
	}
	pool.front = &pages[count % pool.count];
}

static void expect_hands(long back, long front)
{
	EXPECT_COUNT("the page under the back hand", pool.hand - pages, back);
	EXPECT_COUNT("the page under the front hand", pool.front - pages, front);
	EXPECT_COUNT("pages on trial", pool.marked, front - back);
}

CHECK(front_hand)
{
	make_ring(4, 2);
	move_front_hand(&pool);
	EXPECT(!pages[0].used, "the use bit under the hand is still set");
	EXPECT(pages[0].policy.marked, "the page under the hand is not marked");
	EXPECT(pages[1].used, "the next page's use bit was cleared too");
	expect_hands(0, 1);
}

CHECK(back_hand)
{
	make_ring(4, 2);
	put_on_trial(3);
	pages[0].used = true;
	EXPECT(!move_back_hand(&pool), "a page that was used during its trial was taken");
	expect_hands(1, 3);
	EXPECT(move_back_hand(&pool) == &pages[1], "the unused page under the hand was not taken");
	expect_hands(2, 3);
}

CHECK(spares_locked_pages)
{
	make_ring(4, 2);
	put_on_trial(3);
	pages[0].holds = 1;
	pages[1].policy.fresh = true;
	EXPECT(!move_back_hand(&pool), "a locked page was taken");
	EXPECT(!move_back_hand(&pool), "a page was taken before its instruction could run");
	EXPECT(move_back_hand(&pool) == &pages[2], "the page after them was not taken");
}

CHECK(keeps_the_spread)
{
	static const struct {
		uint32_t spread;
		long back, front;
	} steps[] = { { 3, 0, 1 }, { 3, 0, 2 }, { 3, 0, 3 }, { 3, 1, 4 }, { 3, 2, 5 },
		      { 1, 3, 5 }, { 1, 4, 5 }, { 1, 5, 6 }, { 2, 5, 7 }, { 2, 6, 8 } };

	make_ring(10, 0);
	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		handspread = steps[i].spread;
		two_handed_step(&pool);
		EXPECT(pool.hand == &pages[steps[i].back] && pool.front == &pages[steps[i].front],
		       "after step %zu, with a spread of %u, the hands are at %td and %td, not %ld "
		       "and "
		       "%ld",
		       i + 1, handspread, pool.hand - pages, pool.front - pages, steps[i].back,
		       steps[i].front);
	}
}

CHECK(only_the_trial_counts)
{
	make_ring(8, 2);
	two_handed_step(&pool);
	two_handed_step(&pool);
	pages[0].used = true;
	EXPECT(seek_victim() == &pages[1],
	       "all were used before their trials and page 0 during it, but page 1 was not taken");
	make_ring(1, 0);
	EXPECT(two_handed_step(&pool) == &pages[0],
	       "with a spread of 0, a page outlived its trial");
}

CHECK(new_pages)
{
	make_ring(3, 2);
	put_on_trial(2);
	pool.policy = &two_handed_replacement;
	load(&pages[3]);
	EXPECT(pool.front == &pages[2], "the front hand skipped a page that is not on trial");

	make_ring(3, 2);
	put_on_trial(3);
	pool.policy = &two_handed_replacement;
	load(&pages[3]);
	EXPECT(pool.front == &pages[3],
	       "all others are on trial, but the new page is not the next");
	EXPECT(!pages[3].policy.marked, "the new page is on trial before the front hand has come");
}

static void audit_marks(void)
{
	struct page *hand = pool.hand;

	for (uint32_t i = 0; i < pool.count; i++)
		EXPECT(hand_advance(&pool, &hand)->policy.marked == (i < pool.marked),
		       "the marked pages are not the %u from the back hand on", pool.marked);
}

CHECK(survives_churn)
{
	churn(&two_handed_replacement, audit_marks);
}
