/*
 * A page that has been idle for long goes first, so the policy follows a working set that moves.
 * Failing that, the least used goes, which keeps a hot set through a scan. Of equals it is the one
 * used last, so a loop gives up a few of its pages and keeps the rest.
 */
#include "mm/policy/replacement.h"

#define IDLE_PER_PAGE 6 /* long is this much time for each page in the pool */
#define MOST_USES     15
#define AGE_BITS      24

static void mine_reference(struct pool *pool, struct page *page)
{
	page->policy.value = MIN(page->policy.value + 1, MOST_USES);
}

static uint32_t worth(struct page *page)
{
	const struct pool *pool = page->policy.pool;
	uint32_t age = pool->now - page->policy.used_at;

	return age > IDLE_PER_PAGE * pool->count ? 0 : page->policy.value << AGE_BITS | age;
}

static struct page *mine_step(struct pool *pool)
{
	return pool_step_lowest(pool, worth);
}

REPLACEMENT(mine, .name = "mine", .evicts = "a page that is long idle, or else the least used",
	    .value_name = "uses", .step = mine_step, .reference = mine_reference);
