/*
 * Working-set trimming, as in Windows. A process grows freely while memory is plentiful. When it is
 * short, the scanner takes the least recently used pages of each process in turn; and a process
 * that has filled all the frames by itself loses a part of them at once.
 */
#include "mm/policy/set.h"

static uint32_t percent = 25;
SETTING(percent, "trim_percent", "What resident=trim takes from a process that has filled memory.",
	.min = 1, .max = 100);

/* On the running kernel, ages within a factor of two tie, so that a search finds many victims. */
static uint32_t last_use(struct page *page)
{
	const struct pool *pool = page->policy.pool;

	if (pool->exact)
		return page->policy.used_at;
	return __builtin_clz((pool->now - page->policy.used_at) << 1 | 1);
}

static struct page *trim_step(struct pool *pool)
{
	return pool_step_lowest(pool, last_use);
}

static void trim_fault(struct resident_set *set, const struct demand *demand)
{
	if (set->pool.count < demand->frames)
		return;
	for (uint32_t excess = DIVIDE_UP(set->pool.count * percent, 100); excess > 0; excess--) {
		if (!set_replace(set))
			break;
	}
}

RESIDENT_POLICY(trim, .name = "trim",
		.rule = "when memory is short, the least recently used pages are trimmed",
		.by_use = true, .fault = trim_fault, .step = trim_step);
