/* Most frequently used, on the argument that a page with a low count has its uses still to come. */
#include "mm/policy/replacement.h"

static void mfu_reference(struct pool *pool, struct page *page)
{
	page->policy.value++;
}

static uint32_t rarity(struct page *page)
{
	return UINT32_MAX - page->policy.value;
}

static struct page *mfu_step(struct pool *pool)
{
	return pool_step_lowest(pool, rarity);
}

REPLACEMENT(mfu, .name = "mfu", .evicts = "the page with the most references since its load",
	    .value_name = "count", .step = mfu_step, .reference = mfu_reference);
