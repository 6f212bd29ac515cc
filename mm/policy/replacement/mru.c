/* Most recently used: a poor rule in general, and the best for a loop that does not fit. */
#include "mm/policy/replacement.h"

static void mru_reference(struct pool *pool, struct page *page)
{
	pool_move(pool, page, NULL);
}

REPLACEMENT(mru, .name = "mru", .evicts = "the most recently used page", .step = pool_step_last,
	    .reference = mru_reference);
