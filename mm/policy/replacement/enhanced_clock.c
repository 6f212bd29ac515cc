/*
 * The clock that prefers clean pages, since they need no write. Its first turn looks for a page
 * that is unused and clean, and changes nothing. Its second takes one that is unused and dirty, and
 * clears use bits as it goes. Then it repeats both.
 */
#include "mm/policy/replacement.h"

static struct page *enhanced_clock_step(struct pool *pool)
{
	bool second_turn = pool_turn(pool) % 2;
	struct page *page = hand_advance(pool, &pool->hand);

	if (!page_is_used(page) && page_is_dirty(page) == second_turn && page_may_go(page))
		return page;
	if (second_turn)
		page_clear_used(page);
	return NULL;
}

REPLACEMENT(enhanced_clock, .name = "enhanced-clock",
	    .evicts = "the first unused page that is clean, or failing that dirty",
	    .inputs = BY_USE_BIT | BY_DIRTY_BIT | BY_HAND, .step = enhanced_clock_step);
