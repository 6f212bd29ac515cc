/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/entry.h"
#include "kernel/lib/log.h"
#include "mm/pagetable.h"
#include "mm/swap.h"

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
