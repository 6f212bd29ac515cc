/* Say here what your policy does, and why that should work. */
#include "lib/log.h"
#include "mm/policy/replacement.h"

/* Looks at one page of a pool that is not empty. Returns a victim, or NULL to be called again. */
static struct page *mine_step(struct pool *pool)
{
	panic("%s is not written yet", __func__);
}

/* You may also give .add, .reference and .tick: see replacement.h. */
REPLACEMENT(mine, .name = "mine", .evicts = "the page that I choose", .step = mine_step);
