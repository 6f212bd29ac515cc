/* The generalised clock: use earns a page credits, and each idle turn of the hand costs it one. */
#include "mm/policy/replacement.h"

#define MOST_CREDITS 2

static struct page *gclock_step(struct pool *pool)
{
	struct page *page = hand_advance(pool, &pool->hand);
	uint32_t *credits = &page->policy.value;

	if (page_is_used(page)) {
		page_clear_used(page);
		*credits = MIN(*credits + 1, MOST_CREDITS);
	} else if (*credits > 0) {
		--*credits;
	} else if (page_may_go(page)) {
		return page;
	}
	return NULL;
}

REPLACEMENT(gclock, .name = "gclock", .evicts = "the first unused page with no credits left",
	    .inputs = BY_USE_BIT | BY_HAND, .value_name = "credits", .step = gclock_step);
