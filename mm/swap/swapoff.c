/*
 * A slot does not know its users, so emptying an area means looking everywhere: at every table, at
 * shared memory, and at the pages in memory. Each page is read in and made dirty, so that it needs
 * its slot no longer. The owners run on meanwhile, so no pointer is kept across a sleep, and the
 * search goes round until the area is empty.
 */
#include "mm/swap/swapoff.h"

#include "lib/clock.h"
#include "lib/errno.h"
#include "lib/sleep.h"
#include "mm/cache.h"
#include "mm/frame.h"
#include "mm/space/shared.h"
#include "mm/swap/pageio.h"
#include "mm/swap/tabledrop.h"
#include "mm/swap/tableswap.h"

/* Parks a swapped entry on its page, starting the read if need be. False: try again later. */
static bool fetch_entry(pte_t *entry)
{
	slot_t slot = entry_slot(*entry);
	struct page *page = cache_find(&swap_object, slot);

	if (page) {
		page_take_back(page);
		page->dirty = true;
		entry_attach(entry, page);
		return true;
	}
	page = disk_queue_room(DISK_READ) ? page_new(NULL, entry_address(entry)) : NULL;
	if (!page)
		return false;
	page_begin_read(page, &swap_object, slot, entry);
	page->dirty = true;
	page_event(EVENT_READ_AHEAD, page);
	page_release(page);
	page_io_submit(page);
	return true;
}

/* A table that is out may lie in any area, and still refer to this one. */
static bool search_directory(struct space *space)
{
	bool complete = true;

	for (uaddr_t base = 0; base < USER_END; base += TABLE_SPAN) {
		pte_t *entry = directory_entry_for(space, base);

		if (!table_is_out(space, base) || *entry == TABLE_LOST)
			continue;
		if (entry_slot(*entry) && !fetch_entry(entry))
			return false;
		page_take_back(entry_page(*entry)); /* so that table_swap_in need not sleep */
		if (entry_page(*entry)->io == IO_READING || slots_in_recount ||
		    table_swap_in(space, base) < 0)
			complete = false;
	}
	return complete;
}

static bool search_table(const struct swap_area *area, struct page *table)
{
	pte_t *entries = page_data(table);

	if (table_is_directory(table))
		return search_directory(table->table.space);
	for (pte_t *entry = entries; entry < entries + TABLE_ENTRIES; entry++)
		if (swap_area_holds(area, entry_slot(*entry)) && !fetch_entry(entry))
			return false;
	return true;
}

static void take_slots_from_pages(const struct swap_area *area)
{
	for (struct page *page = frame_table; page < frame_table + frame_count; page++) {
		if (page->state >= PAGE_IN_USE && page->object == &swap_object &&
		    swap_area_holds(area, page->index) && page->io == IO_IDLE) {
			page_take_back(page);
			cache_remove(page);
			page->dirty = true;
		}
	}
}

/* Lets the reads end and the scanner work. Fails once nothing more can be evicted. */
static int take_breath(const struct swap_area *area, uint32_t errors_before)
{
	disk_start();
	pressure_frames_taken();
	sleep_until(&pages_in_transfer, clock_ns() + TICK_NS);
	if (failed_swap_reads != errors_before)
		return -EIO;
	if (current_job->doomed || frame_wait() < 0)
		return -EINTR;
	return area->closing ? 0 : -ENOMEM;
}

static int search_shared_memory(const struct swap_area *area, struct shared_memory *memory)
{
	struct object *object = &memory->object;
	struct page *page;
	slot_t *slot;
	int error = 0;

	for (uint32_t index = 0;
	     !error && area->closing && (slot = shared_memory_next_slot(memory, &index)); index++) {
		if (!swap_area_holds(area, *slot) ||
		    (error = object_get_page(object, index, true, &page)))
			continue;
		if (page->object && swap_area_holds(area, *slot))
			shared_memory_free_slot(page);
		page_release(page);
	}
	return error;
}

/* The first shared memory after `link` that has any slot, with a reference; or NULL. */
static struct shared_memory *next_shared_memory(const struct list *link)
{
	while ((link = link->next) != &shared_memories) {
		struct shared_memory *memory = container_of(link, struct shared_memory, link);

		if (memory->references && memory->slots) {
			memory->object.ops->get(&memory->object);
			return memory;
		}
	}
	return NULL;
}

/* A reference keeps our place in the list. */
static int search_shared_memories(const struct swap_area *area)
{
	struct shared_memory *next = next_shared_memory(&shared_memories);
	int error = 0;

	for (struct shared_memory *memory; (memory = next);) {
		thread_pause();
		error = search_shared_memory(area, memory);
		next = error ? NULL : next_shared_memory(&memory->link);
		memory->object.ops->put(&memory->object);
	}
	return error;
}

int swap_empty_area(struct swap_area *area)
{
	uint32_t errors_before = failed_swap_reads;
	int error = 0;

	take_slots_from_pages(area);
	while (!error && area->free < area->total) {
		for (struct page *page = frame_table; !error && page < frame_table + frame_count;
		     page++) {
			if (page->state == PAGE_TABLE)
				thread_pause();
			while (!error && page->state == PAGE_TABLE && !search_table(area, page))
				error = take_breath(area, errors_before);
		}
		if (!error)
			error = search_shared_memories(area);
		if (!error)
			error = take_breath(area, errors_before);
		take_slots_from_pages(area);
	}
	return error;
}
