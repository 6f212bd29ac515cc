/* Least recently used. Each use sends a page to the end of the list, and the head goes. */
#include "mm/policy/replacement.h"

static void lru_reference(struct pool *pool, struct page *page)
{
	pool_move(pool, page, NULL);
}

REPLACEMENT(lru, .name = "lru", .evicts = "the least recently used page", .step = pool_step_first,
	    .reference = lru_reference);
