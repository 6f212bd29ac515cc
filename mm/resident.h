/*
 * Resident sets: where the kernel meets the replacement and resident-set policies. Every page in
 * use is in one pool, the common one or a process's own. Nothing here sleeps.
 */
#pragma once

#include "mm/page.h"

struct space;

/* A space comes and goes. At its end it maps nothing, but shared pages may still be in its pool. */
int resident_attach(struct space *space);
void resident_detach(struct space *space);

/* A page has come into use, for `owner` or for nobody; or it has left. */
void resident_add(struct page *page, struct space *owner);
void resident_remove(struct page *page);

/* False under the default policies, which hear of no fault. That saves two calls in each. */
extern bool resident_listens;
void resident_hear_fault(struct space *space, uaddr_t address, struct page *page);
void resident_hear_mapped(struct space *space, uaddr_t address, struct page *page, bool write);

/*
 * Before a fault is served that brings a page into use: a local policy makes room by page_evict.
 * `page` is the one that the entry leads to or the cache has, else NULL. It may be in use already.
 */
static inline void resident_fault(struct space *space, uaddr_t address, struct page *page)
{
	if (resident_listens)
		resident_hear_fault(space, address, page);
}

/* After it: `page` is mapped at `address`. */
static inline void resident_mapped(struct space *space, uaddr_t address, struct page *page,
				   bool write)
{
	if (resident_listens)
		resident_hear_mapped(space, address, page, write);
}

/* Whether pages may be brought in, or let go, beside those that the policy sees faults for. */
bool resident_allows_guesses(const struct space *space);

/* Whether the policies are replace=two-handed and resident=global. */
bool resident_is_default(void);

/* One step of the replacement policy, for the scanner. Returns a page to evict, or NULL. */
struct page *resident_step(void);

/* So many steps in a row without a victim prove that no page can be evicted. */
uint32_t resident_patience(void);

/* At each timer interrupt, with the space of the process that it interrupted, or NULL. */
void resident_tick(struct space *running);

/* For monitors: the pages under the common pool's hands, NULL for a hand that it lacks. */
void resident_hands(struct page **front, struct page **back);

/* The pages in use, in all pools. */
extern uint32_t resident_pages;

/* Moves all of a pool's pages to the common one. */
void resident_adopt(struct pool *pool);
