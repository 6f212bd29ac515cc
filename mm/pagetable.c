/* Directories and tables: making, walking, loading and freeing them. */
#include "mm/pagetable.h"

#include "lib/copy.h"
#include "lib/errno.h"
#include "lib/setting.h"
#include "mm/frame.h"
#include "mm/space/range.h"
#include "mm/swap/tabledrop.h"

/* Beyond this many pages, refilling the whole TLB is cheaper than naming each. */
#define SINGLE_FLUSH_LIMIT 16

static uint32_t tlb_batching = true;
SETTING(tlb_batching, "tlb_batch", "Flush the whole TLB once instead of many pages singly.",
	SWITCH);

uint32_t tables_in_memory;

static const struct space *loaded; /* NULL while the kernel's own directory is */
static bool in_batch;
static uint32_t batch_flushes;

static void load_directory(const pte_t *directory)
{
	__asm__ volatile("mov %0, %%cr3" : : "r"(kernel_to_physical(directory)) : "memory");
}

void pagetable_switch(struct space *space)
{
	if (space == loaded)
		return;
	loaded = space;
	load_directory(space ? space->directory : kernel_directory);
}

/* Loading CR3 emptied the TLB of every other space's entries. */
void tlb_forget(const struct space *space, uaddr_t address)
{
	if (space != loaded || (in_batch && ++batch_flushes > SINGLE_FLUSH_LIMIT))
		return;
	__asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

void tlb_forget_range(const struct space *space, uaddr_t start, uint32_t pages)
{
	if (space != loaded)
		return;
	if (tlb_batching && pages > SINGLE_FLUSH_LIMIT) {
		load_directory(space->directory);
		return;
	}
	for (uint32_t i = 0; i < pages; i++)
		tlb_forget(space, start + i * PAGE_SIZE);
}

void tlb_batch_begin(void)
{
	in_batch = tlb_batching;
	batch_flushes = 0;
}

void tlb_batch_end(void)
{
	if (loaded && batch_flushes > SINGLE_FLUSH_LIMIT)
		load_directory(loaded->directory);
	in_batch = false;
}

int pagetable_create(struct space *space)
{
	if (frame_wait() < 0 || allocation_must_fail())
		return -ENOMEM;

	struct page *frame = frame_alloc(0);
	if (!frame)
		return -ENOMEM;
	space->directory = page_data(frame);
	frame_copy(space->directory, kernel_directory); /* whose user part is empty */

	/* A table that is paged out has this one entry, so its link is always NULL: share some. */
	frame->state = PAGE_TABLE;
	frame->table.space = space;
	frame->table.base = DIRECTORY_BASE;
	frame->table.links = (pte_t **)kernel_directory;
	return 0;
}

pte_t *pagetable_find(const struct space *space, uaddr_t address)
{
	pte_t directory_entry = *directory_entry_for(space, address);

	if (!entry_is_table(directory_entry))
		return NULL;

	pte_t *table = physical_to_kernel(ROUND_DOWN(directory_entry, PAGE_SIZE));
	return &table[address / PAGE_SIZE % TABLE_ENTRIES];
}

struct page *pagetable_alloc(void)
{
	if (!frames_available() || allocation_must_fail())
		return NULL;

	struct page *table = frame_alloc(0);
	table->table.has_zeroes = false;
	table->table.links = page_data(frame_alloc(0));
	table->table.back_links = page_data(frame_alloc(0));
	return table;
}

static void free_links(struct page *table)
{
	frame_free(page_containing(table->table.links), 0);
	frame_free(page_containing(table->table.back_links), 0);
}

void pagetable_free(struct page *table)
{
	if (!table)
		return;
	free_links(table);
	frame_free(table, 0);
}

/* Makes the table the space's. Its directory entry leaves the rights to each page's own entry. */
void pagetable_insert(struct space *space, uaddr_t address, struct page *table)
{
	table->state = PAGE_TABLE;
	table->table.space = space;
	table->table.base = ROUND_DOWN(address, TABLE_SPAN);
	*directory_entry_for(space, address) =
		page_frame(table) << PAGE_SHIFT | PTE_PRESENT | PTE_WRITABLE | PTE_USER;
	space->tables++;
	tables_in_memory++;
}

void pagetable_remove(struct page *table)
{
	struct space *space = table->table.space;

	*directory_entry_for(space, table->table.base) = 0;
	tlb_forget(space, table->table.base); /* the MMU caches directory entries too */
	space->tables--;
	tables_in_memory--;
	free_links(table);
}

pte_t *pagetable_make(struct space *space, uaddr_t address)
{
	space->table_in_hand = ROUND_DOWN(address, TABLE_SPAN);
	if (!*directory_entry_for(space, address)) {
		struct page *table = pagetable_alloc();

		if (!table)
			return NULL;
		pagetable_insert(space, address, table);
	}
	return pagetable_find(space, address);
}

void pagetable_drop(pte_t *entries)
{
	pagetable_remove(page_containing(entries));
	frame_free(page_containing(entries), 0);
}

void pagetable_prune(struct space *space, uaddr_t address)
{
	pte_t *entries = pagetable_find(space, ROUND_DOWN(address, TABLE_SPAN));

	if (entries && frame_is_zero(entries))
		pagetable_drop(entries);
}

bool span_next(const struct space *space, struct span *span, uaddr_t limit)
{
	uaddr_t start = span->end;

	while (start < limit && !entry_is_table(*directory_entry_for(space, start)))
		start = table_end(start, limit);
	if (start >= limit)
		return false;
	span->start = start;
	span->end = table_end(start, limit);
	span->entries = pagetable_find(space, start);
	span->count = (span->end - start) / PAGE_SIZE;
	return true;
}

void pagetable_destroy(struct space *space)
{
	if (!space->directory)
		return;
	if (loaded == space)
		pagetable_switch(NULL);
	range_unmap(space, 0, USER_END);
	frame_free(page_containing(space->directory), 0);
	space->directory = NULL;
	if (space->lost_a_table)
		slots_recount();
}
