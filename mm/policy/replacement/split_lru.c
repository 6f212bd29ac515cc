/*
 * Linux's two lists. A page starts inactive, and a second use makes it active, so one pass over a
 * large array cannot push out the pages that matter. The two lie end to end on the pool's list:
 *
 *     victim <-- | inactive, oldest first | active, oldest first | <-- used again
 *                                         ^ front: a new page enters just before it
 */
#include "mm/policy/replacement.h"

static void split_lru_add(struct pool *pool, struct page *page)
{
	if (pool->marked > 0)
		pool_move(pool, page, pool->front);
}

static void activate(struct pool *pool, struct page *page)
{
	pool_move(pool, page, NULL);
	pool_mark(pool, page, true);
	if (pool->marked == 1)
		pool->front = page;
}

static void split_lru_reference(struct pool *pool, struct page *page)
{
	bool used_before = page->policy.value;

	page->policy.value = true;
	if (used_before)
		activate(pool, page);
}

/* While the active list is the longer, its oldest page sinks. Then the oldest inactive one goes. */
static struct page *split_lru_step(struct pool *pool)
{
	struct page *page = pool_first(pool);

	if (pool->marked > pool->count / 2)
		pool_mark(pool, hand_advance(pool, &pool->front), false);
	else if (page_may_go(page))
		return page;
	else
		activate(pool, page);
	return NULL;
}

REPLACEMENT(split_lru, .name = "split-lru", .evicts = "the oldest page on the inactive list",
	    .mark_name = "active", .step = split_lru_step, .add = split_lru_add,
	    .reference = split_lru_reference);
