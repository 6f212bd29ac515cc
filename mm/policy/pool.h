/*
 * A pool is a group of pages that compete for frames: those of one process, or everyone's. They lie
 * on a list in the order of loading, which a hand sees as a ring. A new page enters just behind
 * `hand`, so that in a full pool it takes its victim's place. Nothing here sleeps.
 */
#pragma once

#include "mm/page.h"

/* How far pool_step_lowest has come. */
struct search {
	struct page *next, *best;
	uint32_t lowest;
	bool taking; /* `lowest` is final: pages that tie for it are being taken */
};

struct pool {
	const struct replacement *policy;
	struct list pages;
	uint32_t count;
	uint32_t marked; /* how many of the pages are */

	/* A hand points at the page that it will visit next. NULL stands for the first. */
	struct page *hand, *front;
	struct search search;
	uint32_t passed; /* steps since the last victim */
	uint32_t draws;  /* random numbers used so far */

	/*
	 * By the book each victim has a search of its own, which may cross the whole pool. The
	 * running kernel cannot afford that in a large memory, so there one search serves a batch
	 * of victims.
	 */
	uint32_t batch_steps, batch_victims;

	bool exact;        /* every reference is seen: in the simulator, and in exact mode */
	uint32_t now;      /* in references where each is seen, and otherwise in timer ticks */
	uint32_t next_use; /* of the page being referenced, if the future is known */
};

#define NEVER UINT32_MAX /* as a next use */

#define pool_for_each(page, pool) list_for_each (page, &(pool)->pages, struct page, policy.link)

/* ---- For policies ---- */

static inline bool page_may_go(struct page *page)
{
	return !page->policy.fresh && !page_is_locked(page);
}

/* The ends of the list. The pool must not be empty. */
static inline struct page *pool_first(const struct pool *pool)
{
	return container_of(pool->pages.next, struct page, policy.link);
}

static inline struct page *pool_last(const struct pool *pool)
{
	return container_of(pool->pages.prev, struct page, policy.link);
}

/* The next page round the ring. */
static inline struct page *pool_after(const struct pool *pool, const struct page *page)
{
	struct list *next = page->policy.link.next;

	return next == &pool->pages ? pool_first(pool)
				    : container_of(next, struct page, policy.link);
}

/* Returns the page under the hand, and moves the hand to the next. */
static inline struct page *hand_advance(const struct pool *pool, struct page **hand)
{
	struct page *page = *hand ? *hand : pool_first(pool);

	*hand = pool_after(pool, page);
	return page;
}

/* Sets or clears a bit that means what the policy likes, and keeps the pool's count of them. */
static inline void pool_mark(struct pool *pool, struct page *page, bool marked)
{
	pool->marked += (uint32_t)marked - page->policy.marked;
	page->policy.marked = marked;
}

/* Moves a page to just before another, or to the end of the list if that is NULL. */
void pool_move(struct pool *pool, struct page *page, struct page *before);

/* How often the present search has been round the pool. Call it once in each step. */
uint32_t pool_turn(struct pool *pool);

/* Ready-made steps. The first takes the head of the list, and the second its end. */
struct page *pool_step_first(struct pool *pool);
struct page *pool_step_last(struct pool *pool);

/* One step in the search for the page with the lowest key. Of equals it takes the earliest. */
struct page *pool_step_lowest(struct pool *pool, uint32_t (*key)(struct page *page));

/* The same, with page->policy.value for the key. */
struct page *pool_step_lowest_value(struct pool *pool);

/* ---- For the kernel and the simulator ---- */

void pool_init(struct pool *pool, const struct replacement *policy);
void pool_add(struct pool *pool, struct page *page);
void pool_remove(struct page *page);

/* Gives a page's place to its copy in another frame. */
void pool_replace(struct page *page, struct page *copy);

/* Hands the pool, with its pages, to another policy. */
void pool_switch(struct pool *pool, const struct replacement *policy);

/* Tells the policy of a use of the page. */
void pool_reference(struct pool *pool, struct page *page);

/* Where references are not seen: turns each use bit that is set into one, and clears it. */
void pool_sample(struct pool *pool);

/* After each unit of the pool's time. Every `tick` units, the policy gets its tick. */
void pool_tick(struct pool *pool);
bool pool_tick_is_due(const struct pool *pool);

/* So many steps find a victim if there is one. The enhanced clock may need the most. */
static inline uint32_t pool_patience(uint32_t pages)
{
	return 5 * pages;
}
