/* The generalised clock, with a setting for the most credits that a page may hold. */
#include "kernel/lib/setting.h"
#include "mm/policy/replacement.h"

static uint32_t most_credits = 2;
SETTING(most_credits, "most_credits", "The most credits that a page may hold.", .max = 3);

static struct page *tunable_step(struct pool *pool)
{
	struct page *page = hand_advance(pool, &pool->hand);
	uint32_t *credits = &page->policy.value;

	if (page_is_used(page)) {
		page_clear_used(page);
		*credits = MIN(*credits + 1, most_credits);
	} else if (*credits > 0) {
		--*credits;
	} else if (page_may_go(page)) {
		return page;
	}
	return NULL;
}

REPLACEMENT(tunable, .name = "tunable", .evicts = "the first unused page with no credits left",
	    .inputs = BY_USE_BIT | BY_HAND, .value_name = "credits", .step = tunable_step);
