/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/pagetable.h"
#include "kernel/lib/errno.h"
#include "kernel/lib/setting.h"
#include "mm/copy.h"
#include "mm/frame.h"
#include "mm/range.h"

pte_t *pagetable_find(const struct space *space, uaddr_t address)
{
	pte_t directory_entry = *directory_entry_for(space, address);

	if (!entry_is_table(directory_entry))
		return NULL;

	pte_t *table = physical_to_kernel(ROUND_DOWN(directory_entry, PAGE_SIZE));
	return &table[address / PAGE_SIZE % TABLE_ENTRIES];
}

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
