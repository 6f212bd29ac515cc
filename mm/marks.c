/* What is known of a page over all the entries that lead to it: used, dirty, or bound to stay. */
#include "mm/entry.h"
#include "mm/swap/swap.h"

static bool any_entry_has(const struct page *page, pte_t bit)
{
	mapping_for_each (entry, page)
		if (*entry & bit)
			return true;
	return false;
}

static bool lacks_swap(struct page *page)
{
	if (swap_has_room())
		return false;
	return (!page->object || page->object->ops->in_swap) && page_is_dirty(page);
}

bool page_is_mlocked(const struct page *page)
{
	return any_entry_has(page, PTE_LOCKED);
}

bool page_is_locked(struct page *page)
{
	return page->holds || page->io == IO_READING || lacks_swap(page) || page_is_mlocked(page);
}

bool page_is_used(struct page *page)
{
	return page->used || any_entry_has(page, PTE_ACCESSED);
}

void page_clear_used(struct page *page)
{
	mapping_for_each (entry, page)
		entry_collect_used(entry);
	if (page->used)
		page->spared = 0;
	page->used = false;
}

bool page_is_dirty(struct page *page)
{
	return page->dirty || any_entry_has(page, PTE_DIRTY);
}

bool page_collect_dirty(struct page *page)
{
	mapping_for_each (entry, page)
		entry_collect_dirty(entry);
	return page->dirty;
}
