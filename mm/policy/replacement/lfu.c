/* Least frequently used. A page's count starts again each time that it is loaded. */
#include "mm/policy/replacement.h"

static void lfu_reference(struct pool *pool, struct page *page)
{
	page->policy.value++;
}

REPLACEMENT(lfu, .name = "lfu", .evicts = "the page with the fewest references since its load",
	    .value_name = "count", .step = pool_step_lowest_value, .reference = lfu_reference);
