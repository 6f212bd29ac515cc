/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/policy/replacement.h"

static void move_front_hand(struct pool *pool)
{
	struct page *page = hand_advance(pool, &pool->front);

	page_clear_used(page);
	pool_mark(pool, page, true);
}

static struct page *move_back_hand(struct pool *pool)
{
	struct page *page = hand_advance(pool, &pool->hand);

	pool_mark(pool, page, false);
	return !page_is_used(page) && page_may_go(page) ? page : NULL;
}

static struct page *two_handed_step(struct pool *pool)
{
	uint32_t spread = two_handed_spread(pool);

	if (pool->marked <= spread)
		move_front_hand(pool);
	return pool->marked > spread ? move_back_hand(pool) : NULL;
}

static void two_handed_add(struct pool *pool, struct page *page)
{
	if (pool->marked == pool->count - 1)
		pool->front = page;
}
