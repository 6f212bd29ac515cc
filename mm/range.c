/* The pages of a range of addresses: unmapping, protecting, moving and sharing them. */
#include "mm/range.h"

#include "kernel/lib/errno.h"
#include "mm/cache.h"
#include "mm/fault.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/writer.h"

static void prune_tables(struct space *space, uaddr_t start, uaddr_t end)
{
	span_for_each (span, space, start, end)
		pagetable_prune(space, span.start);
}

/* Like pagetable_make, but waits for the frames. */
static pte_t *make_table(struct space *space, uaddr_t address)
{
	pte_t *entry = pagetable_find(space, address);

	return entry || frame_wait() < 0 ? entry : pagetable_make(space, address);
}

void range_unmap(struct space *space, uaddr_t start, uaddr_t end)
{
	span_for_each (span, space, start, end) {
		entries_clear(span.entries, span.count);
		pagetable_prune(space, span.start);
	}
}

void range_protect(struct space *space, uaddr_t start, uaddr_t end, unsigned access)
{
	if (access & ACCESS_WRITE)
		return;
	tlb_batch_begin();
	entry_for_each (entry, space, start, end) {
		if (access)
			entry_forbid_writes(entry);
		else
			entry_park(entry);
	}
	tlb_batch_end();
}

int range_move(struct space *space, uaddr_t from, uaddr_t to, uint32_t length)
{
	/* All the tables first, so that nothing has moved if one cannot be had. */
	span_for_each (span, space, from, from + length) {
		if (!make_table(space, span.start - from + to) ||
		    !make_table(space, span.end - PAGE_SIZE - from + to)) {
			prune_tables(space, to, to + length);
			return -ENOMEM;
		}
	}
	tlb_batch_begin();
	entry_for_each (entry, space, from, from + length)
		entry_move(entry, pagetable_find(space, entry_address(entry) - from + to));
	tlb_batch_end();
	prune_tables(space, from, from + length);
	prune_tables(space, to, to + length);
	return 0;
}

int range_fork(struct space *parent, struct space *child, const struct region *region)
{
	span_for_each (span, parent, region->start, region->end) {
		pte_t *entries = make_table(child, span.start);

		if (!entries)
			return -ENOMEM;
		entries_share(span.entries, entries, span.count, !region->shared);
	}
	return 0;
}

static bool is_mapped(struct space *space, uaddr_t address, bool write)
{
	const pte_t *entry = pagetable_find(space, address);

	return entry && (write ? entry_is_writable(*entry) : entry_is_present(*entry));
}

int range_populate(struct space *space, uaddr_t start, uaddr_t end)
{
	for (uaddr_t address = start; address < end; address += PAGE_SIZE) {
		const struct region *region = region_find(space, address);
		bool write = (region->access & ACCESS_WRITE) && !region->shared;

		if (!region->access) {
			address = region->end - PAGE_SIZE;
			continue;
		}
		while (!is_mapped(space, address, write))
			if (fault_handle(space, address, write) != FAULT_DONE)
				return -ENOMEM;

		pte_t *entry = pagetable_find(space, address);
		if (region->locked)
			entry_map(entry, entry_is_writable(*entry), true);
	}
	return 0;
}

void range_unlock(struct space *space, uaddr_t start, uaddr_t end)
{
	entry_for_each (entry, space, start, end)
		entry_unlock(entry);
}

void range_page_out(struct space *space, uaddr_t start, uaddr_t end)
{
	entry_for_each (entry, space, start, end) {
		struct page *page = entry_page(*entry);

		if (page && page->state == PAGE_IN_USE && !page_is_locked(page))
			page_evict(page);
	}
	entry_for_each (entry, space, start, end) {
		struct page *page = entry_page(*entry);

		if (page && page->state == PAGE_MODIFIED)
			writer_write(page);
	}
	entry_for_each (entry, space, start, end) {
		struct page *page;

		while ((page = entry_page(*entry)) && page_is_leaving(page))
			writer_wait(page);
		if (page && page->state == PAGE_FREE_LIST)
			page_discard(page);
	}
}

bool range_is_in_core(struct space *space, const struct region *region, uaddr_t address)
{
	const pte_t *entry = pagetable_find(space, address);
	const struct page *page = cache_find_mapped(region, address, entry ? *entry : 0);

	return page && page->io != IO_READING;
}
