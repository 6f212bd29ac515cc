/*
 * Only a table knows which slots it refers to, so it must be read before it can be thrown away. An
 * exiting process may be the one hope of all who wait for memory, and must not wait with them. So
 * the table is read into a frame that is kept for nothing else.
 *
 * If the disk cannot give the table back, its slots are found by elimination: every other user of
 * a slot is counted afresh, and what is left over is free.
 */
#include "mm/swap/tabledrop.h"

#include "lib/errno.h"
#include "lib/log.h"
#include "lib/mutex.h"
#include "mm/space/shared.h"
#include "mm/swap/swap.h"
#include "mm/swap/tableswap.h"

static _Alignas(PAGE_SIZE) pte_t scratch[TABLE_ENTRIES];
static struct mutex scratch_lock;

bool slots_in_recount;

/* Zeroes in place of the process's data would be a wrong answer, so it gets none. */
static void give_up(struct space *space, uaddr_t address)
{
	entries_clear(directory_entry_for(space, address), 1);
	*directory_entry_for(space, address) = TABLE_LOST;
	if (!space->lost_a_table && space->job->space == space && !space->job->doomed) {
		log_notice("%s (pid %d) is killed: its page table for 0x%x cannot be read",
			   space->job->name, space->job->pid, address);
		space->job->notify(space->job, JOB_KILL);
	}
	space->lost_a_table = true;
}

static void drop(struct space *space, uaddr_t address, bool rest_is_wanted)
{
	mutex_lock(&scratch_lock);

	int error = table_read(space, address, scratch);
	if (!error) {
		table_forget_copy(space, address, scratch);
		page_containing(scratch)->table.space = space; /* whose counts go down */
		entries_clear(scratch, TABLE_ENTRIES);
	}
	if (error == -EIO || (!error && rest_is_wanted))
		give_up(space, address);
	if (error == -EIO && !rest_is_wanted)
		*directory_entry_for(space, address) = 0;
	mutex_unlock(&scratch_lock);
}

void table_make_way(struct space *space, uaddr_t start, uaddr_t end)
{
	bool rest_is_wanted = end - start < TABLE_SPAN;

	while (rest_is_wanted && table_swap_in_range(space, start, end) == -ENOMEM &&
	       !current_job->doomed)
		continue;
	if (table_is_out(space, start))
		drop(space, start, rest_is_wanted);
}

/* ---- The recount ---- */

/* Of a table or a directory. */
static void count_entries(const pte_t *entries)
{
	for (const pte_t *entry = entries; entry < entries + TABLE_ENTRIES; entry++)
		if (entry_slot(*entry) && !(*entry & PTE_LARGE))
			swap_get(entry_slot(*entry));
}

static void count_users_in_memory(void)
{
	for (struct page *page = frame_table; page < frame_table + frame_count; page++) {
		if (page->state == PAGE_TABLE)
			count_entries(page_data(page));
		else if (page->state >= PAGE_IN_USE && page->object == &swap_object)
			swap_get(page->index);
	}
	list_for_each (memory, &shared_memories, struct shared_memory, link) {
		const slot_t *slot;

		for (uint32_t index = 0; (slot = shared_memory_next_slot(memory, &index)); index++)
			swap_get(*slot);
	}
}

/* The space outlives these sleeps, since it needs the scratch frame to end. */
static void count_users_in_swap(struct space *space)
{
	for (uaddr_t base = 0; base < USER_END; base += TABLE_SPAN) {
		if (!table_is_out(space, base) || *directory_entry_for(space, base) == TABLE_LOST)
			continue;
		if (table_read(space, base, scratch) == 0) {
			count_entries(scratch);
			count_hidden_slots(scratch, 1);
		} else {
			give_up(space, base);
		}
	}
}

void slots_recount(void)
{
	mutex_lock(&scratch_lock);
	slots_in_recount = true;
	hidden_slots = (struct hidden_slots){ 0 };
	swap_begin_recount();
	count_users_in_memory();
	for (struct page *page = frame_table; page < frame_table + frame_count; page++)
		if (page->state == PAGE_TABLE && table_is_directory(page))
			count_users_in_swap(page->table.space);
	swap_end_recount();
	slots_in_recount = false;
	wake_up(&slots_in_recount);
	mutex_unlock(&scratch_lock);
}
