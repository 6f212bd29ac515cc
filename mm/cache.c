/* The hash table of pages in memory, by object and index. */
#include "mm/cache.h"

#include "kernel/lib/log.h"
#include "kernel/lib/string.h"
#include "mm/entry.h"
#include "mm/swap.h"

#define GOLDEN_RATIO 2654435761u /* 2^32 / phi: scatters the objects over the table */

static struct page **chains;
static uint32_t chain_mask;

void cache_init(struct page **room, uint32_t count)
{
	chains = memset(room, 0, count * sizeof(struct page *));
	chain_mask = count - 1;
}

static struct page **chain_of(const struct object *object, uint32_t index)
{
	return &chains[(((uintptr_t)object * GOLDEN_RATIO >> 12) + index) & chain_mask];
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

void cache_insert(struct page *page, struct object *object, uint32_t index)
{
	struct page **chain = chain_of(object, index);

	ASSERT(!page->object);
	page->object = object;
	page->index = index;
	page->hash_next = *chain;
	*chain = page;
	list_append(&object->pages, &page->sibling);
	object->page_count++;
	if (object == &swap_object)
		swap_get(index);
}

void cache_remove(struct page *page)
{
	struct page **link = chain_of(page->object, page->index);

	while (*link != page)
		link = &(*link)->hash_next;
	*link = page->hash_next;
	list_remove(&page->sibling);
	page->object->page_count--;
	if (page->object == &swap_object)
		swap_put(page->index);
	page->object = NULL;
}
