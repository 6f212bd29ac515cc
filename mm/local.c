/*
 * Local policies. Under any resident= but global, a page lies in the pool of the process that
 * faulted it in, and the common pool holds what nobody has mapped.
 */
#include "mm/local.h"

#include "lib/errno.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"
#include "mm/resident.h"

/* A process's part in all this. */
struct resident {
	struct resident_set set;
	struct space *space;
	struct list link; /* on `residents`, the next to lose a page first */

	/* The pages of its last faults, which a policy such as LIFO would take straight back. */
	struct page *fresh[INSTRUCTION_PAGES - 1];
	uint32_t oldest_fresh;
};

SLAB_CACHE(resident_cache, "resident_set", struct resident);

static struct list residents = LIST_EMPTY(residents);
static const struct resident_policy *allocation = &global_resident;

bool local_is_on(void)
{
	return allocation != &global_resident;
}

uint32_t local_count(void)
{
	return resident_cache.objects;
}

struct pool *local_pool(struct space *owner)
{
	return owner && local_is_on() ? &owner->resident_set->set.pool : &common.pool;
}

static void move_page(struct page *page, struct pool *pool)
{
	pool_remove(page);
	pool_add(pool, page);
}

/* Makes `page`, which may be NULL, fresh in place of the oldest. */
static void keep_fresh(struct resident *resident, struct page *page)
{
	struct page **slot = &resident->fresh[resident->oldest_fresh];

	if (*slot && (*slot)->state == PAGE_IN_USE)
		(*slot)->policy.fresh = false;
	*slot = page;
	resident->oldest_fresh = (resident->oldest_fresh + 1) % ARRAY_SIZE(resident->fresh);
	if (page)
		page->policy.fresh = true;
}

static void give_up_pages(struct resident *resident)
{
	for (size_t i = 0; i < ARRAY_SIZE(resident->fresh); i++)
		keep_fresh(resident, NULL);
	resident_adopt(&resident->set.pool);
}

int local_attach(struct space *space)
{
	struct resident *resident = slab_alloc(&resident_cache);

	if (!resident)
		return -ENOMEM;
	set_init(&resident->set, allocation, common.pool.policy);
	resident->space = space;
	list_append(&residents, &resident->link);
	space->resident_set = resident;
	return 0;
}

void local_detach(struct space *space)
{
	give_up_pages(space->resident_set);
	list_remove(&space->resident_set->link);
	slab_free(&resident_cache, space->resident_set);
}

static struct demand demand_of(const struct space *space)
{
	struct demand demand = { .frames = frames_free() + resident_pages,
				 .own_pages = space->size.total / PAGE_SIZE };

	list_for_each (resident, &residents, struct resident, link) {
		demand.processes++;
		demand.all_pages += resident->space->size.total / PAGE_SIZE;
	}
	return demand;
}

void local_fault(struct space *space, struct page *page)
{
	if (!page || page->state != PAGE_IN_USE || page->policy.pool == &common.pool) {
		struct demand demand = demand_of(space);

		set_fault(&space->resident_set->set, &demand, INSTRUCTION_PAGES);
	}
}

void local_mapped(struct space *space, struct page *page)
{
	if (local_is_on() && page->policy.pool == &common.pool)
		move_page(page, local_pool(space));
	if (!page->policy.fresh)
		keep_fresh(space->resident_set, page);
}

/* The common pool and the processes take turns to give a page, or to show that they have none. */
struct page *local_step(void)
{
	static bool commons_turn;
	static uint32_t steps, turns;
	struct resident *first = list_first(&residents, struct resident, link);
	struct resident_set *set = first && !commons_turn ? &first->set : &common;
	bool passes = !set->pool.count || (steps == 0 && set_skips_search(set));
	struct page *victim = passes ? NULL : set_step(set);
	bool failed = !passes && !victim && ++steps >= pool_patience(set->pool.count);

	if (failed)
		set_give_up(set);
	if (victim || passes || failed) {
		steps = 0;
		if (set != &common) {
			list_remove(&first->link);
			list_append(&residents, &first->link);
		}
		commons_turn = set != &common && ++turns % resident_cache.objects == 0;
	}
	return victim;
}

void local_sample(struct space *space)
{
	set_sample(&space->resident_set->set);
}

void local_set_replacement(const struct replacement *policy)
{
	list_for_each (resident, &residents, struct resident, link)
		pool_switch(&resident->set.pool, policy);
}

void local_set_allocation(const struct resident_policy *policy)
{
	allocation = policy;
	list_for_each (resident, &residents, struct resident, link) {
		give_up_pages(resident);
		set_init(&resident->set, allocation, common.pool.policy);
	}
	if (!local_is_on())
		return;

	/* A page goes to the first process that maps it. */
	pool_for_each (page, &common.pool) {
		struct space *owner =
			page->entries ? page_containing(page->entries)->table.space : NULL;

		if (owner)
			move_page(page, local_pool(owner));
	}
}
