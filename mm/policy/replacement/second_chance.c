/* FIFO, but a page that has been used loses its bit and goes to the back of the queue. */
#include "mm/policy/replacement.h"

static struct page *second_chance_step(struct pool *pool)
{
	struct page *page = pool_first(pool);

	if (!page_is_used(page) && page_may_go(page))
		return page;
	page_clear_used(page);
	pool_move(pool, page, NULL);
	return NULL;
}

REPLACEMENT(second_chance, .name = "second-chance",
	    .evicts = "the first page in the queue whose use bit is clear", .inputs = BY_USE_BIT,
	    .step = second_chance_step);
