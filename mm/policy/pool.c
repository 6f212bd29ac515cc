/* Pools of pages, and the steps that several replacement policies share. */
#include "mm/policy/replacement.h"

#define BATCH_SHARE 8 /* a batch is this fraction of the pool */

static uint32_t tick_length = 4;
SETTING(tick_length, "tick",
	"Time between a replacement policy's ticks: references, or 10 ms outside exact mode.",
	.min = 1, .max = 1000000);

void pool_init(struct pool *pool, const struct replacement *policy)
{
	*pool = (struct pool){ .policy = policy, .next_use = NEVER };
	list_init(&pool->pages);
}

void pool_add(struct pool *pool, struct page *page)
{
	page->policy = (struct policy_page){ .pool = pool, .used_at = pool->now };
	list_insert_before(pool->hand ? &pool->hand->policy.link : &pool->pages,
			   &page->policy.link);
	pool->count++;
	if (pool->policy->add)
		pool->policy->add(pool, page);
}

/* Takes a page off the list. A hand that points at it moves on to the next. */
static inline void unlink_page(struct pool *pool, struct page *page)
{
	if (pool->hand == page || pool->front == page || pool->search.next == page) {
		struct page *next = pool->count > 1 ? pool_after(pool, page) : NULL;

		if (pool->hand == page)
			pool->hand = next;
		if (pool->front == page)
			pool->front = next;
		if (pool->search.next == page)
			pool->search.next = next;
	}
	list_remove(&page->policy.link);
}

void pool_remove(struct page *page)
{
	struct pool *pool = page->policy.pool;

	if (pool->search.best == page)
		pool->search.best = NULL;
	unlink_page(pool, page);
	pool->marked -= page->policy.marked;
	pool->count--;
}

void pool_replace(struct page *page, struct page *copy)
{
	struct pool *pool = page->policy.pool;

	copy->policy = page->policy;
	copy->policy.fresh = false; /* whoever set it would clear it in the old frame */
	if (pool->search.best == page)
		pool->search.best = copy;
	list_prepend(&page->policy.link, &copy->policy.link);
	pool->count++; /* for a moment there are both, and the hands move on to the copy */
	unlink_page(pool, page);
	pool->count--;
}

void pool_move(struct pool *pool, struct page *page, struct page *before)
{
	unlink_page(pool, page);
	list_insert_before(before ? &before->policy.link : &pool->pages, &page->policy.link);
}

void pool_switch(struct pool *pool, const struct replacement *policy)
{
	struct list waiting = LIST_EMPTY(waiting);
	uint32_t now = pool->now;

	/* From the hand on, which on a ring is the oldest first. */
	while (pool->count > 0) {
		struct page *page = hand_advance(pool, &pool->hand);

		pool_remove(page);
		list_append(&waiting, &page->policy.link);
	}
	pool_init(pool, policy);
	pool->now = now;
	for (struct page *page; (page = list_first(&waiting, struct page, policy.link));) {
		list_remove(&page->policy.link);
		pool_add(pool, page);
	}
}

/*
 * A reference or a tick may change the keys of pool_step_lowest. On the running kernel its search
 * goes on all the same: in a large memory it takes longer than a tick, and would never end.
 */
static void note_new_keys(struct pool *pool)
{
	if (pool->exact)
		pool->search = (struct search){ 0 };
}

void pool_reference(struct pool *pool, struct page *page)
{
	page->policy.used_at = pool->now;
	note_new_keys(pool);
	if (pool->policy->reference)
		pool->policy->reference(pool, page);
}

void pool_sample(struct pool *pool)
{
	pool_for_each (page, pool) {
		if (page_is_used(page)) {
			page_clear_used(page);
			pool_reference(pool, page);
		}
	}
}

bool pool_tick_is_due(const struct pool *pool)
{
	return pool->now % tick_length == 0;
}

void pool_tick(struct pool *pool)
{
	if (!pool->policy->tick || !pool_tick_is_due(pool))
		return;
	note_new_keys(pool);
	pool_for_each (page, pool)
		pool->policy->tick(page);
}

/* Counts a victim. Returns true if it was the last of its batch. */
static bool ends_batch(struct pool *pool)
{
	if (++pool->batch_victims <= pool->count / BATCH_SHARE)
		return false;
	pool->batch_steps = pool->batch_victims = 0;
	return true;
}

uint32_t pool_turn(struct pool *pool)
{
	if (pool->exact)
		return pool->passed / pool->count;
	if (pool->passed == 0)
		ends_batch(pool);
	return pool->batch_steps++ / pool->count;
}

struct page *pool_step_first(struct pool *pool)
{
	struct page *page = pool_first(pool);

	if (page_may_go(page))
		return page;
	pool_move(pool, page, NULL);
	return NULL;
}

struct page *pool_step_last(struct pool *pool)
{
	struct page *page = pool_last(pool);

	if (page_may_go(page))
		return page;
	if (pool->count > 1)
		pool_move(pool, page, pool_first(pool));
	return NULL;
}

/* The first pass. At its end the best page goes, even if a tick has changed its key meanwhile. */
static struct page *seek_lowest(struct search *search, struct page *page, uint32_t key, bool at_end)
{
	if ((!search->best || key < search->lowest) && page_may_go(page)) {
		search->best = page;
		search->lowest = key;
	}
	if (!at_end || !search->best)
		return NULL;

	struct page *best = search->best;
	search->best = NULL;
	search->taking = best != page;
	search->next = search->taking ? best : NULL;
	return page_may_go(best) ? best : NULL;
}

/*
 * One pass over the list finds the lowest key. The next goes on from the first page that has it,
 * and takes all that tie, so the scanner does not pay a whole pass for every victim.
 */
struct page *pool_step_lowest(struct pool *pool, uint32_t (*key)(struct page *page))
{
	struct search *search = &pool->search;
	struct page *page = hand_advance(pool, &search->next);
	bool at_end = page == pool_last(pool);

	if (!search->taking)
		return seek_lowest(search, page, key(page), at_end);

	bool ties = key(page) <= search->lowest && page_may_go(page);
	if (at_end || (ties && !pool->exact && ends_batch(pool)))
		*search = (struct search){ 0 };
	return ties ? page : NULL;
}

static uint32_t page_value(struct page *page)
{
	return page->policy.value;
}

struct page *pool_step_lowest_value(struct pool *pool)
{
	return pool_step_lowest(pool, page_value);
}
