/*
 * A replacement policy chooses which of a pool's pages to evict. Each is one file in replacement/,
 * which the kernel and the simulator both compile. It sees a pool (pool.h), `page->policy`
 * (page.h), and the hardware only through page_is_used, page_clear_used, page_is_dirty and
 * page_clean_soon.
 */
#pragma once

#include "lib/setting.h"
#include "mm/policy/pool.h"

/* What a policy goes by. The simulator's tables show these. */
enum policy_input {
	BY_USE_BIT = 1,
	BY_DIRTY_BIT = 2,
	BY_HAND = 4,
	BY_FRONT_HAND = 8,
	BY_FUTURE = 16, /* pool->next_use, which only the simulator and exact mode know */
};

struct replacement {
	const char *name;
	const char *evicts; /* completes "It evicts ..." */
	unsigned inputs;
	const char *value_name, *mark_name; /* what page->policy.value and .marked mean, if used */

	/*
	 * Looks at one page of a pool that is not empty, and returns a victim or NULL. A victim is
	 * one that page_may_go, and pool_patience steps must find one if there is one.
	 */
	struct page *(*step)(struct pool *pool);

	/* Optional. A page has joined the pool. */
	void (*add)(struct pool *pool, struct page *page);

	/*
	 * Optional. A page is used, perhaps by the reference that loaded it. The hardware does not
	 * tell of this, so outside exact mode the kernel samples the use bits at each tick instead.
	 */
	void (*reference)(struct pool *pool, struct page *page);

	/* Optional. Called for each page in turn, every `tick` units of time. */
	void (*tick)(struct page *page);
};

TABLE_DECLARE(replacements, const struct replacement);

/* REPLACEMENT(fifo, .name = "fifo", ...) defines fifo_replacement, and makes it a choice. */
#define REPLACEMENT(id, ...)                                                                       \
	const struct replacement id##_replacement = { __VA_ARGS__ };                               \
	TABLE_ADD(replacements, id##_replacement)

extern const struct replacement two_handed_replacement;

/* The policies by number, the default first; NULL past the last. */
const struct replacement *replacement_at(uint32_t index);
const char *replacement_name(uint32_t index);
const struct replacement *replacement_named(const char *name);

/* The working set's window, in units of a pool's time. */
extern uint32_t working_window;
