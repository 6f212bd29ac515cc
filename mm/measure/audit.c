/*
 * The audit: with check=on, the kernel recounts what it believes. Entries, frames, lists and slots
 * all describe the same pages, so each can be checked against the others.
 */
#include "lib/log.h"
#include "lib/setting.h"
#include "mm/cache.h"
#include "mm/frame.h"
#include "mm/measure/vm.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/space/shared.h"
#include "mm/swap/swap.h"
#include "mm/swap/tabledrop.h"
#include "mm/swap/tableswap.h"

/* References of each kind, counted from their two ends. */
struct tally {
	uint32_t entries_with_frames, entries_in_chains;
	uint32_t slot_references;
	uint64_t slot_sum; /* of their numbers, so that two mistakes do not cancel */
	uint32_t in_state[PAGE_FREE_LIST + 1];
};

static void tally_slot(struct tally *tally, slot_t slot)
{
	ASSERT(swap_users(slot) > 0);
	tally->slot_references++;
	tally->slot_sum += slot;
}

/* A store through the entry must reach no page that another expects to stay as it is. */
static void audit_rights(const pte_t *entry, const struct page *page)
{
	const struct region *region = region_find(entry_space(entry), entry_address(entry));

	ASSERT(page->state == PAGE_IN_USE && page->io != IO_READING);
	if (!entry_is_writable(*entry) || !region || region->shared)
		return;
	ASSERT(page_has_one_entry(page) && page_is_anonymous(page));
	ASSERT(!page->object || swap_users(page->index) == 1);
}

static void audit_table(struct tally *tally, const struct page *table)
{
	const pte_t *entries = page_data(table);
	const struct space *space = table->table.space;
	bool directory = table_is_directory(table);

	ASSERT(entries ==
	       (directory ? space->directory : pagetable_find(space, table->table.base)));
	for (const pte_t *entry = entries; entry < entries + TABLE_ENTRIES; entry++) {
		if (directory && (*entry & (PTE_PRESENT | PTE_LARGE)))
			continue;

		const struct page *page = entry_page(*entry);
		if (entry_slot(*entry))
			tally_slot(tally, entry_slot(*entry));
		if (entry_is_zeroes(*entry))
			ASSERT(table->table.has_zeroes && !entry_is_writable(*entry));
		if (!page || entry_is_zeroes(*entry))
			continue;
		ASSERT(page < frame_table + frame_count && page->state >= PAGE_IN_USE);
		tally->entries_with_frames++;
		if (entry_is_present(*entry))
			audit_rights(entry, page);
	}
}

static void audit_page(struct tally *tally, struct page *page)
{
	mapping_for_each (entry, page) {
		ASSERT(page_containing(entry)->state == PAGE_TABLE && entry_page(*entry) == page);
		tally->entries_in_chains++;
	}
	if (page->object)
		ASSERT(cache_find(page->object, page->index) == page);
	if (page->object == &swap_object)
		tally_slot(tally, page->index);
	if (page_is_anonymous(page))
		ASSERT(page->entries || page->holds || page->io != IO_IDLE);
	if (!page->object && page->entries)
		ASSERT(page_is_dirty(page)); /* it is the only copy */
	if (page->state == PAGE_FREE_LIST)
		ASSERT(page->object && !page->dirty && page->io == IO_IDLE);
	if (page->state == PAGE_OUTGOING)
		ASSERT(page->io == IO_WRITING);
	if (page->state != PAGE_IN_USE)
		ASSERT(!page->holds);
}

static void audit_list(struct list *list, enum page_state state, uint32_t expected)
{
	uint32_t length = 0;

	list_for_each (page, list, struct page, link) {
		ASSERT(page->state == state);
		length++;
	}
	ASSERT(length == expected);
}

static void audit_space(struct space *space)
{
	uint32_t resident = 0;
	uint32_t swapped = 0;
	uint32_t working = 0;

	entry_for_each (entry, space, 0, USER_END) {
		resident += entry_is_present(*entry);
		swapped += entry_slot(*entry) != 0;
		working += entry_is_in_working_set(*entry);
	}
	ASSERT(resident == space->resident);
	/* Tables in swap cannot be counted. */
	if (hidden_slots.count || space->marked_tables_out || space->lost_a_table)
		ASSERT(swapped <= space->swapped && working <= space->working_set.pages);
	else
		ASSERT(swapped == space->swapped && working == space->working_set.pages);
}

static void audit_slots(struct tally *tally)
{
	uint32_t users = 0;
	uint64_t sum = 0;

	list_for_each (memory, &shared_memories, struct shared_memory, link) {
		const slot_t *slot;

		for (uint32_t index = 0; (slot = shared_memory_next_slot(memory, &index)); index++)
			tally_slot(tally, *slot);
	}
	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++) {
		uint32_t taken = 0;

		for (slot_t slot = area->first; slot < area->first + area->size; slot++) {
			users += swap_users(slot);
			sum += (uint64_t)slot * swap_users(slot);
			taken += swap_users(slot) > 0;
		}
		ASSERT(area->free + taken >= area->total && area->free <= area->total);
	}
	ASSERT(users == tally->slot_references && sum == tally->slot_sum);
}

void vm_audit(void)
{
	struct tally tally = { .slot_references = hidden_slots.count,
			       .slot_sum = hidden_slots.sum };

	if (!checking || slots_in_recount)
		return;
	for (struct page *page = frame_table; page < frame_table + frame_count; page++) {
		tally.in_state[page->state]++;
		if (page->state == PAGE_TABLE)
			audit_table(&tally, page);
		else if (page->state >= PAGE_IN_USE)
			audit_page(&tally, page);
	}
	ASSERT(tally.entries_with_frames == tally.entries_in_chains);
	ASSERT(tally.in_state[PAGE_BUDDY] == buddy_free_frames);
	ASSERT(tally.in_state[PAGE_IN_USE] == resident_pages);
	for (int state = PAGE_IN_USE; state <= PAGE_FREE_LIST; state++)
		ASSERT(tally.in_state[state] == pages_in_state[state]);
	audit_list(&free_list, PAGE_FREE_LIST, tally.in_state[PAGE_FREE_LIST]);
	audit_list(&modified_list, PAGE_MODIFIED, tally.in_state[PAGE_MODIFIED]);
	list_for_each (job, &jobs, struct job, link)
		if (job->space)
			audit_space(job->space);
	audit_slots(&tally);
}
