/*
 * What the scanner relies on, under every replacement policy, while pages come and go, are used and
 * locked, and the policy is switched: a victim is never locked, and one is found if there is one.
 */
#include <assert.h>
#include <stdlib.h>

#include "mm/policy/set.h"
#include "scripts/sim/page_bits.h"

#define PAGES  24
#define ROUNDS 20000

static struct page pages[PAGES];
static struct resident_set set;
static uint32_t lock_checks;

bool page_is_locked(struct page *page)
{
	lock_checks++;
	return page->holds;
}

void page_clean_soon(struct page *page)
{
}

void page_evict(struct page *page)
{
	assert(page->state == PAGE_IN_USE);
	pool_remove(page);
	page->state = PAGE_BUDDY;
}

/* Returns how many pages may go. */
static int audit(struct pool *pool)
{
	uint32_t count = 0, marked = 0;
	int loose = 0;

	pool_for_each (page, pool) {
		count++;
		marked += page->policy.marked;
		loose += !page->holds;
	}
	assert(count == pool->count && marked == pool->marked);
	assert(!pool->hand || pool->hand->state == PAGE_IN_USE);
	assert(!pool->front || pool->front->state == PAGE_IN_USE);

	/* The pages on trial are just those from the back hand up to the front hand. */
	if (pool->policy == &two_handed_replacement && count) {
		struct page *hand = pool->hand ? pool->hand : pool_first(pool);

		for (; marked > 0; marked--)
			assert(hand_advance(pool, &hand)->policy.marked);
		assert(hand == pool->front);
	}
	return loose;
}

static void seek_victim(void)
{
	int loose = audit(&set.pool);

	for (uint32_t steps = pool_patience(set.pool.count); steps > 0; steps--) {
		struct page *victim = set_step(&set);

		if (victim) {
			assert(!victim->holds);
			page_evict(victim);
			return;
		}
	}
	assert(loose == 0);
}

static void disturb(struct page *page, int locked_percent)
{
	if (page->state != PAGE_IN_USE) {
		page->state = PAGE_IN_USE;
		pool_add(&set.pool, page);
	} else if (rand() % 8 == 0) {
		page_evict(page);
	}
	page->used = rand() % 4;
	page->dirty = rand() % 4;
	page->holds = rand() % 100 < locked_percent;
}

/* As when swap is full: a process past its limit faults on, and no page may go. */
static void check_that_hopeless_faults_stay_cheap(void)
{
	static struct page locked[4000];

	set_init(&set, &global_resident, replacement_at(0));
	lock_checks = 0;
	for (size_t i = 0; i < ARRAY_SIZE(locked); i++) {
		set_fault(&set, &(struct demand){ .frames = 10 }, 1);
		locked[i].holds = 1;
		pool_add(&set.pool, &locked[i]);
	}
	assert(lock_checks < 100 * ARRAY_SIZE(locked));
}

/* On the running kernel a search of a large pool outlasts many ticks, and must end all the same. */
static void check_that_ticks_do_not_stop_a_search(const struct replacement *policy)
{
	static struct page many[400];
	uint32_t steps = 0;

	set_init(&set, &global_resident, policy);
	for (size_t i = 0; i < ARRAY_SIZE(many); i++) {
		many[i] = (struct page){ .used = true, .dirty = true };
		pool_add(&set.pool, &many[i]);
	}
	while (!set_step(&set)) {
		assert(++steps < pool_patience(set.pool.count));
		many[0].used = true;
		set_sample(&set);
	}
}

int main(void)
{
	for (uint32_t i = 0; replacement_at(i); i++)
		check_that_ticks_do_not_stop_a_search(replacement_at(i));
	check_that_hopeless_faults_stay_cheap();
	srand(1);
	set_init(&set, &global_resident, replacement_at(0));
	for (uint32_t i = 0; replacement_at(i); i++) {
		for (int round = 0; round < ROUNDS; round++) {
			if (round % 1000 == 0)
				pool_switch(&set.pool,
					    replacement_at(round % 5000 == 4000 ? 0 : i));
			set.pool.exact = round / 500 % 2;
			for (int changes = rand() % 4; changes > 0; changes--)
				disturb(&pages[rand() % (round / 2000 % 2 ? PAGES : 3)],
					round / 10 % 101);
			if (rand() % 3 == 0)
				set_sample(&set);
			if (set.pool.count && rand() % 2)
				set_step(&set); /* the scanner may stop anywhere in a search */
			else
				seek_victim();
		}
	}
	return 0;
}
