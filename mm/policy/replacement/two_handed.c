/*
 * The two-handed clock, as in SVR4 and Solaris. The front hand clears use bits; the back hand,
 * handspread frames behind, takes what has stayed clear. A page survives only if it is used
 * between the two.
 *
 *               back hand             front hand
 *                   v                     v
 *     ... o  o  N   x  x  x  x  x  x  x   o  o  o ...       the hands move this way -->
 *               ^   '--- on trial ----'
 *          a new page
 *
 * With one hand, a page's trial lasts a whole turn, and in a large memory nearly every page passes.
 * With two, it lasts handspread divided by the scan rate, whatever the size of memory.
 *
 * A new page enters just behind the back hand. The front hand therefore reaches it first and wipes
 * out the use that loaded it: to stay, a page must be used again.
 */
#include "mm/policy/replacement.h"

static uint32_t handspread;
SETTING(handspread, "handspread",
	"Frames between the two hands of the clock; 0 means half of the pages in use.",
	.max = 1u << 20);

/* How many frames to keep between the hands. */
static uint32_t two_handed_spread(const struct pool *pool)
{
	if (handspread == 0 || pool->count == 0)
		return pool->count / 2;
	return MIN(handspread, pool->count - 1);
}

/* Puts a page on trial. The pages on trial are the marked ones. */
static void move_front_hand(struct pool *pool)
{
	struct page *page = hand_advance(pool, &pool->front);

	page_clear_used(page);
	pool_mark(pool, page, true);
}

/* Ends the oldest trial. Returns the page if it has failed. */
static struct page *move_back_hand(struct pool *pool)
{
	struct page *page = hand_advance(pool, &pool->hand);

	pool_mark(pool, page, false);
	return !page_is_used(page) && page_may_go(page) ? page : NULL;
}

/* Moves both hands one frame, or only one of them while they are too near or too far apart. */
static struct page *two_handed_step(struct pool *pool)
{
	uint32_t spread = two_handed_spread(pool);

	if (pool->marked <= spread)
		move_front_hand(pool);
	return pool->marked > spread ? move_back_hand(pool) : NULL;
}

/* If all the others are on trial, the front hand has come right round: the new page is its next. */
static void two_handed_add(struct pool *pool, struct page *page)
{
	if (pool->marked == pool->count - 1)
		pool->front = page;
}

REPLACEMENT(two_handed, .name = "two-handed",
	    .evicts = "a page that was not used between the front hand and the back hand",
	    .inputs = BY_USE_BIT | BY_HAND | BY_FRONT_HAND, .step = two_handed_step,
	    .add = two_handed_add);
