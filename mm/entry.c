/*
 * Changes to entries. Whatever takes a right or a bit away from a present entry tells the TLB, and
 * every change keeps the space's counts and the page's chain true.
 */
#include "mm/entry.h"

#include "lib/log.h"
#include "mm/pagetable.h"
#include "mm/swap/swap.h"

#define PTE_FLAGS (PAGE_SIZE - 1)

static void take_bits(pte_t *entry, pte_t bits)
{
	*entry &= ~bits;
	tlb_forget(entry_space(entry), entry_address(entry));
}

static void join_working_set(pte_t *entry)
{
	if (!entry_is_in_working_set(*entry))
		entry_space(entry)->working_set.pages++;
	*entry |= PTE_USED_NOW;
}

static inline pte_t **back_link(const pte_t *entry)
{
	return &page_containing(entry)->table.back_links[entry_index(entry)];
}

/* These take entry_link(entry), which a loop over a table knows already. */
static inline void chain_add(struct page *page, pte_t *entry, pte_t **link)
{
	if (page->entries)
		*back_link(page->entries) = entry;
	*link = page->entries;
	page->entries = entry;
}

static inline void chain_remove(struct page *page, const pte_t *entry, pte_t *const *link)
{
	if (page->entries == entry) {
		page->entries = *link;
		return;
	}
	*entry_link(*back_link(entry)) = *link;
	if (*link)
		*back_link(*link) = *back_link(entry);
}

void entry_attach(pte_t *entry, struct page *page)
{
	slot_t slot = entry_slot(*entry);

	ASSERT(!entry_page(*entry));
	if (slot) {
		swap_put(slot);
		entry_space(entry)->swapped--;
	}
	*entry = page_frame(page) << PAGE_SHIFT | PTE_PARKED | (*entry & PTE_WORKING_SET);
	chain_add(page, entry, entry_link(entry));
}

void entry_map(pte_t *entry, bool writable, bool locked)
{
	if (entry_is_present(*entry))
		take_bits(entry, PTE_WRITABLE);
	else
		entry_space(entry)->resident++;
	join_working_set(entry);
	*entry &= ~PTE_PARKED;
	*entry |=
		PTE_PRESENT | PTE_USER | (writable ? PTE_WRITABLE : 0) | (locked ? PTE_LOCKED : 0);
}

void entry_park(pte_t *entry)
{
	struct page *page = entry_page(*entry);

	if (!entry_is_present(*entry))
		return;
	if (*entry & PTE_ACCESSED) {
		page->used = true;
		join_working_set(entry);
	}
	if (*entry & PTE_DIRTY)
		page->dirty = true;
	take_bits(entry, PTE_PRESENT | PTE_WRITABLE | PTE_USER | PTE_ACCESSED | PTE_DIRTY);
	*entry |= PTE_PARKED;
	entry_space(entry)->resident--;
}

void entry_detach(pte_t *entry, slot_t slot)
{
	entry_park(entry);
	chain_remove(entry_page(*entry), entry, entry_link(entry));
	*entry = slot << PAGE_SHIFT | (*entry & PTE_WORKING_SET);
	if (slot) {
		swap_get(slot);
		entry_space(entry)->swapped++;
	}
}

void entry_forbid_writes(pte_t *entry)
{
	if (entry_is_writable(*entry))
		take_bits(entry, PTE_WRITABLE);
}

void entry_unlock(pte_t *entry)
{
	*entry &= ~PTE_LOCKED;
}

/* The replacement policy and the working set both read the use bit, so each is left a copy. */
void entry_collect_used(pte_t *entry)
{
	if (!(*entry & PTE_ACCESSED))
		return;
	entry_page(*entry)->used = true;
	join_working_set(entry);
	take_bits(entry, PTE_ACCESSED);
}

void entry_collect_dirty(pte_t *entry)
{
	if (!(*entry & PTE_DIRTY))
		return;
	entry_page(*entry)->dirty = true;
	take_bits(entry, PTE_DIRTY);
}

void entry_age(pte_t *entry)
{
	entry_collect_used(entry);
	if (*entry & PTE_USED_NOW) {
		*entry = (*entry & ~PTE_USED_NOW) | PTE_USED_BEFORE;
	} else if (*entry & PTE_USED_BEFORE) {
		*entry &= ~PTE_USED_BEFORE;
		entry_space(entry)->working_set.pages--;
	}
}

void entry_move(pte_t *from, pte_t *to)
{
	struct page *page = entry_page(*from);

	ASSERT(!*to);
	if (page) {
		chain_remove(page, from, entry_link(from));
		chain_add(page, to, entry_link(to));
	}
	*to = *from;
	take_bits(from, ~0u);
}

void entry_redirect(pte_t *entry, const struct page *page)
{
	take_bits(entry, ~PTE_FLAGS);
	*entry |= page_frame(page) << PAGE_SHIFT;
}

/*
 * fork and exit spend most of their time in the next two loops, which therefore look up the table
 * once, add to the counts once, and flush the TLB once.
 */

void entries_share(pte_t *parent, pte_t *child, uint32_t count, bool copy_on_write)
{
	const pte_t parent_keeps = copy_on_write ? ~PTE_WRITABLE : ~0u;
	const pte_t child_gets = ~PTE_FLAGS | PTE_PRESENT | PTE_USER | PTE_PARKED;
	pte_t **links = entry_link(child);
	uint32_t resident = 0;

	for (uint32_t i = 0; i < count; i++) {
		pte_t value = parent[i];

		if (value & (PTE_PRESENT | PTE_PARKED)) {
			parent[i] = value & parent_keeps;
			child[i] = value & child_gets;
			chain_add(entry_page(value), &child[i], &links[i]);
			resident += entry_is_present(value);
		} else if (entry_slot(value)) {
			child[i] = value & ~PTE_FLAGS;
			swap_get(entry_slot(value));
			entry_space(child)->swapped++;
		}
	}
	entry_space(child)->resident += resident;
	tlb_forget_range(entry_space(parent), entry_address(parent), count);
}

/* The first entry from here on that is not zero, or `end`. A sparse table has long gaps. */
static inline pte_t *skip_empty(pte_t *entry, const pte_t *end)
{
	while (entry < end && !*entry) {
		entry++;
		while (end - entry >= 8 && !(entry[0] | entry[1] | entry[2] | entry[3] | entry[4] |
					     entry[5] | entry[6] | entry[7]))
			entry += 8;
	}
	return entry;
}

void entries_clear(pte_t *first, uint32_t count)
{
	struct space *space = entry_space(first);
	pte_t **links = entry_link(first);
	uint32_t resident = 0;
	const pte_t *end = first + count;

	for (pte_t *entry = first; (entry = skip_empty(entry, end)) < end; entry++) {
		pte_t value = *entry;

		*entry = 0;
		if (entry_is_in_working_set(value))
			space->working_set.pages--;

		struct page *page = entry_page(value);
		if (page) {
			resident += entry_is_present(value);
			if (value & PTE_DIRTY)
				page->dirty = true;
			chain_remove(page, entry, &links[entry - first]);
			if (!page->entries)
				page_free_if_unwanted(page);
		} else if (entry_slot(value)) {
			swap_put(entry_slot(value));
			space->swapped--;
		}
	}
	space->resident -= resident;
	if (resident)
		tlb_forget_range(space, entry_address(first), count);
}
