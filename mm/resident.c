/*
 * Where the kernel meets the replacement and resident-set policies. Under resident=global every
 * page lies in the common pool. Under the others a page lies in the pool of the process that
 * faulted it in, and the common pool holds what nobody has mapped.
 */
#include "mm/resident.h"

#include "lib/clock.h"
#include "lib/errno.h"
#include "lib/log.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"
#include "mm/policy/set.h"
#include "mm/space/space.h"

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

static struct resident_set common = {
	.pool = { .policy = &two_handed_replacement, .pages = LIST_EMPTY(common.pool.pages) },
	.policy = &global_resident,
};
static struct list residents = LIST_EMPTY(residents);
static const struct resident_policy *allocation = &global_resident;
static const struct watcher *watcher;
uint32_t resident_pages;
bool resident_listens;

static bool is_local(void)
{
	return allocation != &global_resident;
}

bool resident_is_default(void)
{
	return !is_local() && common.pool.policy == &two_handed_replacement;
}

static void decide_whether_to_listen(void)
{
	resident_listens = watcher || !resident_is_default();
}

static struct pool *pool_of(struct space *owner)
{
	return owner && is_local() ? &owner->resident_set->set.pool : &common.pool;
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

void resident_adopt(struct pool *pool)
{
	pool_for_each (page, pool)
		move_page(page, &common.pool);
}

static void give_up_pages(struct resident *resident)
{
	for (size_t i = 0; i < ARRAY_SIZE(resident->fresh); i++)
		keep_fresh(resident, NULL);
	resident_adopt(&resident->set.pool);
}

int resident_attach(struct space *space)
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

void resident_detach(struct space *space)
{
	if (watcher && watcher->detach)
		watcher->detach(space);
	give_up_pages(space->resident_set);
	list_remove(&space->resident_set->link);
	slab_free(&resident_cache, space->resident_set);
}

void resident_add(struct page *page, struct space *owner)
{
	pool_add(pool_of(owner), page);
	resident_pages++;
}

void resident_remove(struct page *page)
{
	pool_remove(page);
	resident_pages--;
}

/* ---- Faults ---- */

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

void resident_hear_fault(struct space *space, uaddr_t address, struct page *page)
{
	if (watcher && watcher->fault && watcher->fault(space, address, page))
		return;
	if (!is_local())
		return;
	if (!page || page->state != PAGE_IN_USE || page->policy.pool == &common.pool) {
		struct demand demand = demand_of(space);

		set_fault(&space->resident_set->set, &demand, INSTRUCTION_PAGES);
	}
}

void resident_hear_mapped(struct space *space, uaddr_t address, struct page *page, bool write)
{
	if (watcher && watcher->mapped(space, address, page, write))
		return;
	if (resident_is_default())
		return;
	if (is_local() && page->policy.pool == &common.pool)
		move_page(page, pool_of(space));
	if (!page->policy.fresh)
		keep_fresh(space->resident_set, page);
}

bool resident_allows_guesses(const struct space *space)
{
	return !is_local() && !watcher;
}

bool resident_is_watched(void)
{
	return watcher != NULL;
}

bool resident_watch(const struct watcher *new_watcher)
{
	if (watcher && new_watcher)
		return false;
	watcher = new_watcher;
	decide_whether_to_listen();
	return true;
}

/* ---- The scanner ---- */

/* The common pool and the processes take turns to give a page, or to show that they have none. */
static struct page *step_in_turn(void)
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

struct page *resident_step(void)
{
	if (is_local())
		return step_in_turn();
	return common.pool.count ? set_step(&common) : NULL;
}

uint32_t resident_patience(void)
{
	return pool_patience(resident_pages) + resident_cache.objects + 1;
}

static struct page *page_under(struct page *hand, enum policy_input which)
{
	if (common.pool.count == 0 || !(common.pool.policy->inputs & which))
		return NULL;
	return hand ? hand : pool_first(&common.pool);
}

void resident_hands(struct page **front, struct page **back)
{
	*front = page_under(common.pool.front, BY_FRONT_HAND);
	*back = page_under(common.pool.hand, BY_HAND);
}

/* A sample visits every page. In a large memory it skips ticks, to leave half the CPU to others. */
void resident_tick(struct space *running)
{
	static uint64_t rest_until_ns;

	if (resident_is_default() || clock_ns() < rest_until_ns)
		return;

	uint64_t start = clock_ns();
	set_sample(&common);
	if (running && is_local())
		set_sample(&running->resident_set->set);
	rest_until_ns = 2 * clock_ns() - start;
}

/* ---- Settings ---- */

static const char *change_replacement(uint32_t index)
{
	const struct replacement *policy = replacement_at(index);

	if (policy->inputs & BY_FUTURE)
		return "it must know every reference in advance; use twohand sim --on-kernel";
	if (policy->reference)
		log_notice("replace=%s is sampling: it sees use bits at each tick, not references",
			   policy->name);
	pool_switch(&common.pool, policy);
	list_for_each (resident, &residents, struct resident, link)
		pool_switch(&resident->set.pool, policy);
	decide_whether_to_listen();
	return NULL;
}

static const char *change_allocation(uint32_t index)
{
	allocation = resident_policy_at(index);
	decide_whether_to_listen();
	if (allocation->by_use)
		log_notice("resident=%s is sampling: it sees use bits every 10 ms, not references",
			   allocation->name);
	list_for_each (resident, &residents, struct resident, link) {
		give_up_pages(resident);
		set_init(&resident->set, allocation, common.pool.policy);
	}
	if (!is_local())
		return NULL;

	/* A page goes to the first process that maps it. */
	pool_for_each (page, &common.pool) {
		struct space *owner =
			page->entries ? page_containing(page->entries)->table.space : NULL;

		if (owner)
			move_page(page, pool_of(owner));
	}
	return NULL;
}

static uint32_t replacement_index, allocation_index;
SETTING(replacement_index, "replace", "Which page is evicted.", .word = replacement_name,
	.change = change_replacement);
SETTING(allocation_index, "resident", "How frames are shared out among processes.",
	.word = resident_policy_name, .change = change_allocation);
