/* Not frequently used. Each tick adds the use bit to a sum, which never forgets. */
#include "mm/policy/replacement.h"

static void nfu_tick(struct page *page)
{
	page->policy.value += page_is_used(page);
	page_clear_used(page);
}

REPLACEMENT(nfu, .name = "nfu", .evicts = "the page with the lowest sum of use bits",
	    .inputs = BY_USE_BIT, .value_name = "sum", .step = pool_step_lowest_value,
	    .tick = nfu_tick);
