/* Not recently used. The two bits sort pages into four classes, and each tick clears use bits. */
#include "mm/policy/replacement.h"

static uint32_t class_of(struct page *page)
{
	return 2u * page_is_used(page) + page_is_dirty(page);
}

static struct page *nru_step(struct pool *pool)
{
	return pool_step_lowest(pool, class_of);
}

REPLACEMENT(nru, .name = "nru", .evicts = "a page from the lowest class of (used, dirty)",
	    .inputs = BY_USE_BIT | BY_DIRTY_BIT, .step = nru_step, .tick = page_clear_used);
