/*
 * Where the kernel meets the replacement policy. By default every page in use lies in one common
 * pool. mm/local.c has the other case.
 */
#include "mm/resident.h"

#include "lib/clock.h"
#include "lib/log.h"
#include "mm/local.h"
#include "mm/watcher.h"

struct resident_set common = {
	.pool = { .policy = &two_handed_replacement, .pages = LIST_EMPTY(common.pool.pages) },
	.policy = &global_resident,
};
static const struct watcher *watcher;
uint32_t resident_pages;
bool resident_listens;

bool resident_is_default(void)
{
	return !local_is_on() && common.pool.policy == &two_handed_replacement;
}

static void decide_whether_to_listen(void)
{
	resident_listens = watcher || !resident_is_default();
}

void resident_adopt(struct pool *pool)
{
	pool_for_each (page, pool) {
		pool_remove(page);
		pool_add(&common.pool, page);
	}
}

int resident_attach(struct space *space)
{
	return local_attach(space);
}

void resident_detach(struct space *space)
{
	if (watcher && watcher->detach)
		watcher->detach(space);
	local_detach(space);
}

void resident_add(struct page *page, struct space *owner)
{
	pool_add(resident_listens ? local_pool(owner) : &common.pool, page);
	resident_pages++;
}

void resident_remove(struct page *page)
{
	pool_remove(page);
	resident_pages--;
}

/* ---- Faults ---- */

void resident_hear_fault(struct space *space, uaddr_t address, struct page *page)
{
	if (watcher && watcher->fault && watcher->fault(space, address, page))
		return;
	if (local_is_on())
		local_fault(space, page);
}

void resident_hear_mapped(struct space *space, uaddr_t address, struct page *page, bool write)
{
	if (watcher && watcher->mapped(space, address, page, write))
		return;
	if (!resident_is_default())
		local_mapped(space, page);
}

bool resident_allows_guesses(const struct space *space)
{
	return !resident_listens || (!local_is_on() && !watcher);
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

struct page *resident_step(void)
{
	if (resident_listens && local_is_on())
		return local_step();
	return common.pool.count ? set_step(&common) : NULL;
}

uint32_t resident_patience(void)
{
	return pool_patience(resident_pages) + local_count() + 1;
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
	if (running && local_is_on())
		local_sample(running);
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
	local_set_replacement(policy);
	decide_whether_to_listen();
	return NULL;
}

static const char *change_allocation(uint32_t index)
{
	const struct resident_policy *allocation = resident_policy_at(index);

	local_set_allocation(allocation);
	decide_whether_to_listen();
	if (allocation->by_use)
		log_notice("resident=%s is sampling: it sees use bits every 10 ms, not references",
			   allocation->name);
	return NULL;
}

static uint32_t replacement_index, allocation_index;
SETTING(replacement_index, "replace", "Which page is evicted.", .word = replacement_name,
	.change = change_replacement);
SETTING(allocation_index, "resident", "How frames are shared out among processes.",
	.word = resident_policy_name, .change = change_allocation);
