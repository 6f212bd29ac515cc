/* Belady's optimal policy. No other has fewer faults, but it must know the future. */
#include "mm/policy/replacement.h"

static void opt_reference(struct pool *pool, struct page *page)
{
	page->policy.value = pool->next_use;
}

static uint32_t urgency(struct page *page)
{
	return NEVER - page->policy.value;
}

static struct page *opt_step(struct pool *pool)
{
	return pool_step_lowest(pool, urgency);
}

REPLACEMENT(opt, .name = "opt", .evicts = "the page whose next use is farthest away",
	    .inputs = BY_FUTURE, .value_name = "next use", .step = opt_step,
	    .reference = opt_reference);
