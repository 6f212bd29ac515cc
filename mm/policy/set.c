/* Resident sets: the order in which a fault, a reference and a tick reach the two policies. */
#include "mm/policy/set.h"

uint32_t working_window = 10;
SETTING(working_window, "window",
	"The window of resident=working-set and wsclock: references, or 10 ms outside exact mode.",
	.min = 1, .max = 1000000000);

static uint32_t load_is_use = true;
SETTING(load_is_use, "load_is_use",
	"Whether, in the simulator and exact mode, the reference that loads a page sets its use "
	"bit.",
	SWITCH);

void set_init(struct resident_set *set, const struct resident_policy *policy,
	      const struct replacement *replacement)
{
	*set = (struct resident_set){ .policy = policy };
	pool_init(&set->pool, replacement);
}

void set_drop_unused(struct resident_set *set, uint32_t since)
{
	pool_for_each (page, &set->pool) {
		if (page->policy.used_at < since && page_may_go(page))
			page_evict(page);
	}
}

/*
 * When swap is full or the pages are locked, nothing may go, and a whole search at every fault
 * would take quadratic time. So after one has failed, the set may grow by an eighth before the
 * next.
 */
void set_give_up(struct resident_set *set)
{
	set->reprieve = set->pool.count / 8;
}

bool set_skips_search(struct resident_set *set)
{
	if (set->reprieve == 0)
		return false;
	set->reprieve--;
	return true;
}

bool set_replace(struct resident_set *set)
{
	if (set_skips_search(set))
		return false;
	for (uint32_t steps = pool_patience(set->pool.count); steps > 0; steps--) {
		struct page *victim = set_step(set);

		if (victim) {
			set->chosen = victim->policy.number;
			page_evict(victim);
			return true;
		}
	}
	set_give_up(set);
	return false;
}

uint32_t set_limit(const struct resident_set *set, const struct demand *demand, uint32_t least)
{
	uint32_t limit = set->policy->limit ? set->policy->limit(demand) : demand->frames;

	return MAX(limit, least);
}

void set_fault(struct resident_set *set, const struct demand *demand, uint32_t least)
{
	uint32_t limit = set_limit(set, demand, least);

	if (set->policy->fault)
		set->policy->fault(set, demand);
	while (set->pool.count >= limit && set_replace(set))
		;
}

void set_begin_reference(struct resident_set *set)
{
	set->pool.exact = true;
	set->pool.now++;
	set->chosen = -1;
}

static void tick(struct resident_set *set)
{
	if (set->policy->tick)
		set->policy->tick(set);
	pool_tick(&set->pool);
}

void set_end_reference(struct resident_set *set, struct page *page, bool loaded, uint32_t next_use)
{
	if (loaded && !load_is_use)
		page_clear_used(page);
	set->pool.next_use = next_use;
	pool_reference(&set->pool, page);
	tick(set);
}

void set_sample(struct resident_set *set)
{
	struct pool *pool = &set->pool;

	pool->now++;
	if (set->policy->by_use || (pool->policy->reference && pool_tick_is_due(pool)))
		pool_sample(pool);
	tick(set);
}
