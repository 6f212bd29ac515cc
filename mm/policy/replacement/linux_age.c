/* Early Linux. Each tick sweeps the pages: use raises an 8-bit age, and idleness lowers it. */
#include "mm/policy/replacement.h"

#define FIRST_AGE 3
#define RISE      3
#define FALL      1
#define MAX_AGE   255u

static void linux_age_add(struct pool *pool, struct page *page)
{
	page->policy.value = FIRST_AGE;
}

static void linux_age_tick(struct page *page)
{
	uint32_t age = page->policy.value;

	page->policy.value = page_is_used(page) ? MIN(age + RISE, MAX_AGE) : age - MIN(age, FALL);
	page_clear_used(page);
}

REPLACEMENT(linux_age, .name = "linux-age", .evicts = "the page with the lowest age",
	    .inputs = BY_USE_BIT, .value_name = "age", .step = pool_step_lowest_value,
	    .add = linux_age_add, .tick = linux_age_tick);
