/* Aging. An 8-bit register holds the use bits of the last eight ticks, the newest on top. */
#include "mm/policy/replacement.h"

#define TOP_BIT 0x80

static void aging_tick(struct page *page)
{
	page->policy.value = page->policy.value >> 1 | (page_is_used(page) ? TOP_BIT : 0);
	page_clear_used(page);
}

REPLACEMENT(aging, .name = "aging", .evicts = "the page with the lowest register",
	    .inputs = BY_USE_BIT, .value_name = "register", .step = pool_step_lowest_value,
	    .tick = aging_tick);
