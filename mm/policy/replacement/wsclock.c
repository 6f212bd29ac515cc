/*
 * WSClock: the working set on a ring. The hand notes the time on each page that it finds used. One
 * that has been unused for longer than the window is old: it goes if it is clean, and is queued for
 * writing if it is dirty.
 *
 * If a whole turn finds nothing, the second takes the first page that was queued or, with none
 * queued, the first that is clean. The third takes any.
 */
#include "mm/policy/replacement.h"

static void note_use(struct pool *pool, struct page *page)
{
	page->policy.value = pool->now;
	pool_mark(pool, page, false);
}

static bool is_old_and_clean(struct pool *pool, struct page *page)
{
	if (page_is_used(page)) {
		page_clear_used(page);
		note_use(pool, page);
		return false;
	}
	if (pool->now - page->policy.value <= working_window)
		return false;
	if (!page_is_dirty(page))
		return true;
	page_clean_soon(page);
	pool_mark(pool, page, true);
	return false;
}

static struct page *wsclock_step(struct pool *pool)
{
	uint32_t turn = pool_turn(pool);
	struct page *page = hand_advance(pool, &pool->hand);

	if (!page_may_go(page))
		return NULL;
	if (turn == 0)
		return is_old_and_clean(pool, page) ? page : NULL;
	if (turn == 1)
		return (pool->marked ? page->policy.marked : !page_is_dirty(page)) ? page : NULL;
	return page;
}

REPLACEMENT(wsclock, .name = "wsclock",
	    .evicts = "a clean page unused for longer than the window, or else the next best",
	    .inputs = BY_USE_BIT | BY_DIRTY_BIT | BY_HAND, .value_name = "seen used",
	    .mark_name = "queued", .step = wsclock_step, .add = note_use);
