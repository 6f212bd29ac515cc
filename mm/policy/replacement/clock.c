/* The clock: second chance on a ring, where a hand moves instead of the pages. */
#include "mm/policy/replacement.h"

static struct page *clock_step(struct pool *pool)
{
	struct page *page = hand_advance(pool, &pool->hand);

	if (!page_is_used(page) && page_may_go(page))
		return page;
	page_clear_used(page);
	return NULL;
}

REPLACEMENT(clock, .name = "clock",
	    .evicts = "the first page that the hand finds with its use bit clear",
	    .inputs = BY_USE_BIT | BY_HAND, .step = clock_step);
