/* A pool of pages for a replacement policy, with use bits and locks that a check sets by hand. */
#pragma once

#include "checks.h"
#include "mm/policy/replacement.h"
#include "scripts/sim/page_bits.h"

#define PAGES 24

static struct page pages[PAGES];
static struct pool pool;

/* clang-format off */
bool page_is_locked(struct page *page) { return page->holds; }
void page_clean_soon(struct page *page) {}
/* clang-format on */

static void load(struct page *page)
{
	page->state = PAGE_IN_USE;
	pool_add(&pool, page);
}

static void unload(struct page *page)
{
	EXPECT(page->state == PAGE_IN_USE, "the victim is not in the pool");
	pool_remove(page);
	page->state = PAGE_BUDDY;
}

/* Steps as the scanner does. Returns the victim, or NULL once its patience is at an end. */
static struct page *seek_victim(void)
{
	for (uint32_t steps = pool_patience(pool.count); steps > 0; steps--) {
		struct page *victim = pool.policy->step(&pool);

		if (victim)
			return victim;
	}
	return NULL;
}

/* Lets a page come, go, be used or be locked, at random. */
static void disturb(struct page *page)
{
	if (page->state != PAGE_IN_USE) {
		load(page);
	} else if (rand() % 8 == 0) {
		unload(page);
		return;
	}
	for (int uses = rand() % 2 ? 0 : rand() % 20; uses > 0; uses--) {
		page->used = true;
		pool_reference(&pool, page);
	}
	page->dirty = rand() % 2;
	page->holds = rand() % 3 == 0;
}

/* Among random changes, a victim must be found whenever there is one, and must be free to go. */
static void churn(const struct replacement *policy, void (*audit)(void))
{
	pool_init(&pool, policy);
	for (int round = 0; round < 4000; round++) {
		bool some_may_go = false;

		for (int changes = rand() % 5; changes > 0; changes--)
			disturb(&pages[rand() % (round / 500 % 2 ? PAGES : 3)]);
		pool.now++;
		pool_tick(&pool);
		if (audit)
			audit();
		pool_for_each (page, &pool)
			some_may_go |= page_may_go(page);

		struct page *victim = seek_victim();
		EXPECT(victim || !some_may_go, "of %u pages some may go, but %u steps found none",
		       pool.count, pool_patience(pool.count));
		EXPECT(!victim || page_may_go(victim), "a locked page was chosen");
		if (victim)
			unload(victim);
	}
}
