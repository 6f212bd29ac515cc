/* The pages of a range of addresses: unmapping, protecting, moving and sharing them. */
#include "mm/space/range.h"

#include "lib/errno.h"
#include "mm/cache.h"
#include "mm/fault.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/space/commit.h"
#include "mm/swap/tabledrop.h"
#include "mm/swap/tableswap.h"
#include "mm/writer.h"
#include "mm/zeroes.h"

static void prune_tables(struct space *space, uaddr_t start, uaddr_t end)
{
	span_for_each (span, space, start, end)
		pagetable_prune(space, span.start);
}

/* Like pagetable_make, but waits for the frames, and for the table if it is out. */
static pte_t *make_table(struct space *space, uaddr_t address)
{
	space->table_in_hand = ROUND_DOWN(address, TABLE_SPAN);
	if (!pagetable_find(space, address) &&
	    (frame_wait() < 0 || table_swap_in_range(space, address, address + PAGE_SIZE) < 0))
		return NULL;
	return pagetable_make(space, address);
}

void range_unmap(struct space *space, uaddr_t start, uaddr_t end)
{
	for (uaddr_t address = start; address < end; address = table_end(address, end)) {
		if (!*directory_entry_for(space, address))
			continue;
		if (table_is_out(space, address))
			table_make_way(space, address, table_end(address, end));
		span_for_each (span, space, address, table_end(address, end)) {
			zeroes_drop(space, span.start, span.end);
			entries_clear(span.entries, span.count);
			if (span.count == TABLE_ENTRIES)
				pagetable_drop(span.entries);
			else
				pagetable_prune(space, address);
		}
	}
}

void range_protect(struct space *space, uaddr_t start, uaddr_t end, unsigned access)
{
	if (access & ACCESS_WRITE)
		return;
	if (!access)
		zeroes_drop(space, start, end);
	tlb_batch_begin();
	entry_for_each (entry, space, start, end) {
		if (access)
			entry_forbid_writes(entry);
		else
			entry_park(entry);
	}
	tlb_batch_end();
}

/* Gets every table on both sides into memory, so that the move itself cannot fail. */
static bool prepare_move(struct space *space, uaddr_t from, uaddr_t to, uint32_t length)
{
	if (table_swap_in_range(space, from, from + length) < 0)
		return false;
	span_for_each (span, space, from, from + length)
		if (!make_table(space, span.start - from + to) ||
		    !make_table(space, span.end - PAGE_SIZE - from + to))
			return false;
	return true;
}

/* The frames that those take, at most. */
static uint32_t frames_to_move(const struct space *space, uaddr_t from, uint32_t length)
{
	uint32_t tables = 0;

	for (uaddr_t at = from; at < from + length; at = table_end(at, from + length))
		tables += *directory_entry_for(space, at) != 0;
	return (tables + MIN(2 * tables, length / TABLE_SPAN + 2)) * FRAMES_PER_TABLE;
}

int range_move(struct space *space, uaddr_t from, uaddr_t to, uint32_t length)
{
	uint32_t frames = frames_to_move(space, from, length);

	if (!commit_allows_wiring(frames, 0))
		return -ENOMEM;
	pledged_frames += frames;
	space->tables_pinned = true;
	bool prepared = prepare_move(space, from, to, length);
	space->tables_pinned = false;
	pledged_frames -= frames;

	if (prepared) {
		zeroes_drop(space, from, from + length);
		tlb_batch_begin();
		entry_for_each (entry, space, from, from + length)
			entry_move(entry, pagetable_find(space, entry_address(entry) - from + to));
		tlb_batch_end();
		prune_tables(space, from, from + length);
	}
	prune_tables(space, to, to + length);
	return prepared ? 0 : -ENOMEM;
}

int range_fork(struct space *parent, struct space *child, const struct region *region)
{
	zeroes_drop(parent, region->start, region->end);
	for (uaddr_t start = region->start; start < region->end;
	     start = table_end(start, region->end)) {
		if (!*directory_entry_for(parent, start))
			continue;

		pte_t *from = make_table(parent, start);
		pte_t *to = from ? make_table(child, start) : NULL;
		if (!to)
			return -ENOMEM;
		entries_share(from, to, (table_end(start, region->end) - start) / PAGE_SIZE,
			      !region->shared);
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
	zeroes_drop(space, start, end);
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
	zeroes_drop(space, start, end);
	space->tables_pinned = true;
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
	space->tables_pinned = false;
}

bool range_is_in_core(struct space *space, const struct region *region, uaddr_t address)
{
	const pte_t *entry = pagetable_find(space, address);
	const struct page *page = cache_find_mapped(region, address, entry ? *entry : 0);

	return page && page->io != IO_READING;
}
