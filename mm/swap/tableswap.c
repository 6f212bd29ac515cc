/*
 * A table whose entries hold no frame is just data, and can be paged like data. It becomes an
 * anonymous page, parked on its entry in the directory, and is evicted. From there the writer and
 * the free list treat it as any other, until the directory's entry holds only a slot.
 */
#include "mm/swap/tableswap.h"

#include "lib/copy.h"
#include "lib/errno.h"
#include "lib/sleep.h"
#include "mm/frame.h"
#include "mm/swap/swap.h"
#include "mm/swap/tabledrop.h"
#include "mm/zeroes.h"

#define RAM_SHARE 16 /* up to this fraction of memory, active processes keep their tables */
#define BATCH     DISK_COMMAND_PAGES
#define PATIENCE  (2 * BATCH) /* tables looked at in one search, unless it is desperate */

struct hidden_slots hidden_slots;

void count_hidden_slots(const pte_t *entries, int sign)
{
	for (const pte_t *entry = entries; entry < entries + TABLE_ENTRIES; entry++) {
		hidden_slots.count += entry_slot(*entry) ? sign : 0;
		hidden_slots.sum += (int64_t)entry_slot(*entry) * sign;
	}
}

uint32_t table_others_share(const pte_t *entries)
{
	uint32_t bytes = 0;

	for (const pte_t *entry = entries; entry < entries + TABLE_ENTRIES; entry++)
		if (entry_slot(*entry))
			bytes += PAGE_SIZE - PAGE_SIZE / swap_users(entry_slot(*entry));
	return bytes;
}

/* Zeroes and pages on the free list are no obstacle, since they can be let go at once. */
static bool is_idle(const pte_t *entries)
{
	for (const pte_t *entry = entries; entry < entries + TABLE_ENTRIES; entry++)
		if (entry_page(*entry) && entry_page(*entry)->state != PAGE_FREE_LIST &&
		    !entry_is_zeroes(*entry))
			return false;
	return true;
}

/* Marks cannot age while their table is out, so only a suspended process keeps them. */
static void evict_table(struct page *table)
{
	struct space *space = table->table.space;
	uaddr_t base = table->table.base;
	pte_t *entries = page_data(table);
	bool marked = false;

	zeroes_drop(space, base, base + TABLE_SPAN);
	for (pte_t *entry = entries; entry < entries + TABLE_ENTRIES; entry++) {
		if (entry_page(*entry))
			page_discard(entry_page(*entry));
		while (entry_is_in_working_set(*entry) && space->job->state != JOB_SUSPENDED)
			entry_age(entry);
		marked |= entry_is_in_working_set(*entry);
	}
	if (frame_is_zero(entries)) {
		pagetable_drop(entries);
		return;
	}

	count_hidden_slots(entries, 1);
	space->tables_out++;
	space->shared_out += table_others_share(entries);
	pagetable_remove(table);
	page_adopt(table, NULL);
	table->dirty = true;
	entry_attach(directory_entry_for(space, base), table);
	page_release(table);
	if (!page_is_locked(table)) /* if swap is full, its two frames of links are still gained */
		page_evict(table);
	space->marked_tables_out |= marked;
	event_emit(EVENT_TABLE_OUT, space->job->pid, base, page_frame(table));
}

static bool may_go(const struct page *table, bool crowded)
{
	const struct space *space = table->table.space;

	return !table_is_directory(table) && !space->tables_pinned &&
	       table->table.base != space->table_in_hand &&
	       (crowded || space->job->state == JOB_SUSPENDED) && is_idle(page_data(table));
}

static bool anyone_is_suspended(void)
{
	list_for_each (job, &jobs, struct job, link)
		if (job->state == JOB_SUSPENDED)
			return true;
	return false;
}

bool table_swap_out(bool desperate)
{
	static pfn_t next;
	bool crowded = desperate || tables_in_memory * FRAMES_PER_TABLE > frames_total / RAM_SHARE;
	uint32_t found = 0;
	uint32_t patience = desperate ? UINT32_MAX : PATIENCE;

	if ((!crowded && !anyone_is_suspended()) || swap_closing_area() || slots_in_recount)
		return false;
	for (pfn_t seen = 0; seen < frame_count && found < BATCH && patience; seen++) {
		next = next + 1 < frame_count ? next + 1 : 0;
		if (frame_table[next].state != PAGE_TABLE)
			continue;
		patience--;
		if (may_go(&frame_table[next], crowded)) {
			evict_table(&frame_table[next]);
			found++;
		}
	}
	return found > 0;
}

/* Returns -EAGAIN if it slept and the entry changed meanwhile, which swapoff may make it do. */
static int try_to_read(const pte_t *directory_entry, void *entries)
{
	pte_t seen = *directory_entry;
	struct page *page = entry_page(seen);

	if (seen == TABLE_LOST)
		return -EIO;
	if (!page) {
		int error = swap_read(entry_slot(seen), entries);
		return *directory_entry == seen ? error : -EAGAIN;
	}
	if (page->io == IO_READING) {
		sleep_on(page);
		return -EAGAIN;
	}
	frame_copy(entries, page_data(page));
	return 0;
}

int table_read(const struct space *space, uaddr_t address, pte_t *entries)
{
	int error = -EAGAIN;

	while (error == -EAGAIN && table_is_out(space, address))
		error = try_to_read(directory_entry_for(space, address), entries);
	return error;
}

void table_forget_copy(struct space *space, uaddr_t address, const pte_t *entries)
{
	entries_clear(directory_entry_for(space, address), 1);
	count_hidden_slots(entries, -1);
	space->shared_out -= space->shared_out / space->tables_out--; /* an average table's */
}

int table_swap_in(struct space *space, uaddr_t address)
{
	struct page *table = pagetable_alloc();
	int error = table ? table_read(space, address, page_data(table)) : -ENOMEM;

	while (!error && slots_in_recount) {
		sleep_on(&slots_in_recount);
		error = table_read(space, address, page_data(table));
	}
	if (error) {
		pagetable_free(table);
		return error == -EAGAIN ? 0 : error;
	}
	table_forget_copy(space, address, page_data(table));
	pagetable_insert(space, address, table);
	event_emit(EVENT_TABLE_IN, space->job->pid, table->table.base, page_frame(table));
	return 0;
}

int table_swap_in_range(struct space *space, uaddr_t start, uaddr_t end)
{
	int error = 0;

	for (uaddr_t base = ROUND_DOWN(start, TABLE_SPAN); base < end && !error; base += TABLE_SPAN)
		while (!error && table_is_out(space, base))
			error = frames_available() ? table_swap_in(space, base) : frame_wait();
	return error;
}

void table_swap_in_working_set(struct space *space)
{
	if (space->marked_tables_out && table_swap_in_range(space, 0, USER_END) == 0)
		space->marked_tables_out = false;
}

enum fault_result fault_table_in(struct space *space, uaddr_t address)
{
	if (!table_is_out(space, address))
		return FAULT_NO_FRAME;

	int error = table_swap_in(space, address);
	if (error)
		return error == -EIO ? FAULT_IO_ERROR : FAULT_NO_FRAME;
	return FAULT_AGAIN;
}
