/* Any page, each as likely as the next. One seed always gives the same choices. */
#include "mm/policy/replacement.h"

#define LONGEST_SPIN 64u

static uint32_t seed = 1;
SETTING(seed, "seed", "Where replace=random starts its sequence.", .max = UINT32_MAX);

/* A Weyl sequence, scrambled by multiplying and folding. */
static uint32_t draw(struct pool *pool)
{
	uint32_t x = seed * 0x85EBCA6Bu + ++pool->draws * 0x9E3779B9u;

	x = (x ^ x >> 16) * 0x7FEB352Du;
	x = (x ^ x >> 15) * 0x846CA68Bu;
	return x ^ x >> 16;
}

/*
 * Spins the hand. If it stops at a page that must stay, the following steps try the next ones. The
 * running kernel cannot afford long spins, but with short ones too each page has the same chance
 * each time that the hand comes by.
 */
static struct page *random_step(struct pool *pool)
{
	if (pool->passed == 0) {
		uint32_t reach = pool->exact ? pool->count : MIN(pool->count, LONGEST_SPIN);

		for (uint32_t skip = draw(pool) % reach; skip > 0; skip--)
			hand_advance(pool, &pool->hand);
	}

	struct page *page = hand_advance(pool, &pool->hand);
	return page_may_go(page) ? page : NULL;
}

REPLACEMENT(random, .name = "random", .evicts = "a page drawn at random", .step = random_step);
