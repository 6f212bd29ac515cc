/*
 * The pages in memory, by object and index. A hash table finds one page. To sync or truncate a file
 * takes its pages in order, however far apart they lie, so each object also has a tree of them.
 */
#include "mm/cache.h"

#include "lib/log.h"
#include "lib/string.h"
#include "mm/entry.h"
#include "mm/swap/swap.h"

#define GOLDEN_RATIO 2654435761u /* 2^32 / phi: the top bits of its multiples are spread evenly */

uint32_t cache_file_pages;

/* ---- The hash table ---- */

static struct page **chains;
static uint32_t chain_shift;

void cache_init(struct page **room, uint32_t count)
{
	chains = memset(room, 0, count * sizeof(struct page *));
	chain_shift = __builtin_clz(count - 1);
}

static struct page **chain_of(const struct object *object, uint32_t index)
{
	return &chains[((uint32_t)(uintptr_t)object + index) * GOLDEN_RATIO >> chain_shift];
}

static struct page **place_in_chain(const struct page *page)
{
	struct page **link = chain_of(page->object, page->index);

	while (*link != page)
		link = &(*link)->hash_next;
	return link;
}

struct page *cache_find(const struct object *object, uint32_t index)
{
	struct page *page = *chain_of(object, index);

	while (page && (page->index != index || page->object != object))
		page = page->hash_next;
	return page;
}

struct page *cache_find_mapped(const struct region *region, uaddr_t address, pte_t entry)
{
	if (entry_page(entry))
		return entry_page(entry);
	if (entry_slot(entry))
		return cache_find(&swap_object, entry_slot(entry));
	return region->object ? cache_find(region->object, region_index(region, address)) : NULL;
}

/* ---- An object's tree ---- */

/*
 * The tree is a treap: sorted by index from side to side, and by rank from top to bottom. Ranks are
 * as good as random, which keeps its depth logarithmic with no balance to store or restore.
 */
static uint32_t rank(const struct page *page)
{
	uint32_t x = page->index * GOLDEN_RATIO;

	return (x ^ x >> 15) * GOLDEN_RATIO;
}

/* The link at which the page hangs, or would hang. */
static struct page **place_in_tree(const struct page *page)
{
	struct page **link = &page->object->root;

	while (*link && rank(*link) > rank(page))
		link = page->index < (*link)->index ? &(*link)->lower : &(*link)->higher;
	return link;
}

/* What hung in the page's place is split between its two sides. */
static void tree_insert(struct page *page)
{
	struct page **place = place_in_tree(page), **lower = &page->lower, **higher = &page->higher;

	for (struct page *node = *place; node;) {
		if (node->index < page->index) {
			*lower = node;
			lower = &node->higher;
			node = node->higher;
		} else {
			*higher = node;
			higher = &node->lower;
			node = node->lower;
		}
	}
	*lower = *higher = NULL;
	*place = page;
}

/* The page's two sides are merged in its place. */
static void tree_remove(const struct page *page)
{
	struct page **place = place_in_tree(page), *lower = page->lower, *higher = page->higher;

	ASSERT(*place == page);
	while (lower && higher) {
		if (rank(lower) > rank(higher)) {
			*place = lower;
			place = &lower->higher;
			lower = lower->higher;
		} else {
			*place = higher;
			place = &higher->lower;
			higher = higher->lower;
		}
	}
	*place = lower ? lower : higher;
}

struct page *cache_find_from(const struct object *object, uint32_t index)
{
	struct page *found = cache_find(object, index);

	if (found)
		return found; /* the usual case, which saves the descent */
	for (struct page *node = object->root; node;) {
		if (node->index > index)
			found = node;
		node = node->index > index ? node->lower : node->higher;
	}
	return found;
}

/* ---- Coming and going ---- */

void cache_insert(struct page *page, struct object *object, uint32_t index)
{
	struct page **chain = chain_of(object, index);

	ASSERT(!page->object);
	page->object = object;
	page->index = index;
	page->hash_next = *chain;
	*chain = page;
	object->page_count++;
	if (object == &swap_object) {
		swap_get(index);
	} else {
		tree_insert(page);
		cache_file_pages++;
	}
}

void cache_remove(struct page *page)
{
	*place_in_chain(page) = page->hash_next;
	page->object->page_count--;
	if (page->object == &swap_object) {
		swap_put(page->index);
	} else {
		tree_remove(page);
		cache_file_pages--;
	}
	page->object = NULL;
}

void cache_replace(struct page *page, struct page *copy)
{
	*place_in_chain(page) = copy;
	if (page->object != &swap_object)
		*place_in_tree(page) = copy;
	page->object = NULL;
}
