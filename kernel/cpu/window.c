/* The addresses above the direct map. */
#include "kernel/cpu/window.h"

#include "lib/log.h"
#include "mm/frame.h"
#include "mm/pagetable.h"

#define FIRST_TABLE (DIRECT_MAP_END / PAGE_SIZE / TABLE_ENTRIES)

/* Intel SDM volume 3, table 4-6. */
#define PRESENT_WRITABLE (PTE_PRESENT | PTE_WRITABLE)
#define GLOBAL           0x100

static uint32_t spare_page;

static pte_t *entry_of(uint32_t page)
{
	pte_t table = kernel_directory[FIRST_TABLE + page / TABLE_ENTRIES];

	return (pte_t *)physical_to_kernel(ROUND_DOWN(table, PAGE_SIZE)) + page % TABLE_ENTRIES;
}

uint32_t window_page_at(const void *address)
{
	return ((uintptr_t)address - DIRECT_MAP_END) / PAGE_SIZE;
}

uint32_t window_init(uint32_t pages)
{
	uint32_t tables = MIN(DIVIDE_UP(pages, TABLE_ENTRIES), TABLE_ENTRIES - FIRST_TABLE);

	for (uint32_t i = 0; i < tables; i++) {
		struct page *table = frame_alloc(0);

		ASSERT(table);
		kernel_directory[FIRST_TABLE + i] =
			page_frame(table) * PAGE_SIZE | PRESENT_WRITABLE;
	}
	spare_page = tables * TABLE_ENTRIES - 1;
	return spare_page;
}

static void *address_of(uint32_t page)
{
	return (void *)(DIRECT_MAP_END + page * PAGE_SIZE);
}

void *window_map(uint32_t page, pfn_t frame)
{
	*entry_of(page) = frame * PAGE_SIZE | PRESENT_WRITABLE | GLOBAL;
	return address_of(page);
}

pfn_t window_unmap(uint32_t page)
{
	pfn_t frame = *entry_of(page) / PAGE_SIZE;

	*entry_of(page) = 0;
	__asm__ volatile("invlpg (%0)" : : "r"(address_of(page)) : "memory");
	return frame;
}

bool window_is_mapped(uint32_t page)
{
	return *entry_of(page);
}

void *window_peek(pfn_t frame)
{
	window_unmap(spare_page);
	return window_map(spare_page, frame);
}
