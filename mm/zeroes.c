/* The page of zeroes. */
#include "mm/zeroes.h"

#include "lib/setting.h"
#include "mm/pagetable.h"
#include "mm/watcher.h"

_Alignas(PAGE_SIZE) uint8_t page_of_zeroes[PAGE_SIZE];

/* gdb writes to memory past the MMU, so setting one variable would change all unwritten ones. */
#ifdef STEPPING
static uint32_t zero_page = false;
#else
static uint32_t zero_page = true;
#endif
SETTING(zero_page, "zero_page",
	"Memory that has only been read shares one frame of zeroes. Off under `twohand debug`.",
	SWITCH);

/* A locked page needs a frame of its own, and a watcher must see every page come and go. */
bool zeroes_will_do(const struct region *region)
{
	return zero_page && !region->locked && !resident_is_watched();
}

void zeroes_map(pte_t *entry)
{
	page_containing(entry)->table.has_zeroes = true;
	*entry = kernel_to_physical(page_of_zeroes) | PTE_PRESENT | PTE_USER;
}

void zeroes_unmap(pte_t *entry)
{
	*entry = 0;
	tlb_forget(entry_space(entry), entry_address(entry));
}

void zeroes_drop(struct space *space, uaddr_t start, uaddr_t end)
{
	span_for_each (span, space, start, end) {
		if (!page_containing(span.entries)->table.has_zeroes)
			continue;
		for (uint32_t i = 0; i < span.count; i++)
			if (entry_is_zeroes(span.entries[i]))
				span.entries[i] = 0;
		tlb_forget_range(space, span.start, span.count);
	}
}
