/*
 * Kernel stacks lie above the direct map, in tables that every space shares. A stack is made of
 * single frames, so a fork does not fail merely because memory is in small pieces.
 *
 *   DIRECT_MAP_END | guard | stack 0 | guard | stack 1 | ... | window |
 */
#include "kernel/cpu/stack.h"

#include "lib/log.h"
#include "mm/frame.h"
#include "mm/pagetable.h"

#define STACK_PAGES       (STACK_SIZE / PAGE_SIZE)
#define PLACE_PAGES       (1 + STACK_PAGES)
#define FIRST_TABLE       (DIRECT_MAP_END / PAGE_SIZE / TABLE_ENTRIES)
#define FRAMES_PER_THREAD 8 /* about the least that a process needs */

/* Intel SDM volume 3, table 4-6. */
#define PRESENT_WRITABLE (PTE_PRESENT | PTE_WRITABLE)
#define GLOBAL           0x100

static uint32_t places;     /* for stacks */
static uint32_t first_free; /* no place before it is free */
static uint32_t window_page;

/* Pages are numbered from DIRECT_MAP_END. */
static pte_t *entry_of(uint32_t page)
{
	pte_t table = kernel_directory[FIRST_TABLE + page / TABLE_ENTRIES];

	return (pte_t *)physical_to_kernel(ROUND_DOWN(table, PAGE_SIZE)) + page % TABLE_ENTRIES;
}

static uint32_t page_number(const void *address)
{
	return ((uintptr_t)address - DIRECT_MAP_END) / PAGE_SIZE;
}

uint32_t stack_init(void)
{
	uint32_t tables = DIVIDE_UP(frames_total / FRAMES_PER_THREAD * PLACE_PAGES, TABLE_ENTRIES);

	tables = MIN(tables, TABLE_ENTRIES - FIRST_TABLE);
	for (uint32_t i = 0; i < tables; i++) {
		struct page *table = frame_alloc(0);

		ASSERT(table);
		kernel_directory[FIRST_TABLE + i] =
			page_frame(table) * PAGE_SIZE | PRESENT_WRITABLE;
	}
	window_page = tables * TABLE_ENTRIES - 1;
	places = window_page / PLACE_PAGES;
	return places;
}

static struct page *wait_for_frame(void)
{
	return allocation_must_fail() || frame_wait() ? NULL : frame_alloc(0);
}

/* Returns the stack, or NULL if every place is taken. */
static void *map_at_free_place(struct page *const frames[STACK_PAGES])
{
	while (first_free < places && *entry_of(first_free * PLACE_PAGES + 1))
		first_free++;
	if (first_free == places)
		return NULL;

	uint32_t first = first_free * PLACE_PAGES + 1;
	for (uint32_t i = 0; i < STACK_PAGES; i++)
		*entry_of(first + i) =
			page_frame(frames[i]) * PAGE_SIZE | PRESENT_WRITABLE | GLOBAL;
	return (void *)(DIRECT_MAP_END + first * PAGE_SIZE);
}

void *stack_alloc(void)
{
	struct page *frames[STACK_PAGES];
	uint32_t taken = 0;

	while (taken < STACK_PAGES && (frames[taken] = wait_for_frame()))
		taken++;

	void *stack = taken == STACK_PAGES ? map_at_free_place(frames) : NULL;
	while (!stack && taken)
		frame_free(frames[--taken], 0);
	return stack;
}

void stack_free(void *stack)
{
	for (char *at = stack; at < (char *)stack + STACK_SIZE; at += PAGE_SIZE) {
		pte_t *entry = entry_of(page_number(at));

		frame_free(&frame_table[*entry / PAGE_SIZE], 0);
		*entry = 0;
		__asm__ volatile("invlpg (%0)" : : "r"(at) : "memory");
	}
	first_free = MIN(first_free, page_number(stack) / PLACE_PAGES);
}

bool stack_holds(const void *address)
{
	return page_number(address) < places * PLACE_PAGES && *entry_of(page_number(address));
}

void *stack_window(pfn_t frame)
{
	void *window = (void *)(DIRECT_MAP_END + window_page * PAGE_SIZE);

	*entry_of(window_page) = frame * PAGE_SIZE | PRESENT_WRITABLE | GLOBAL;
	__asm__ volatile("invlpg (%0)" : : "r"(window) : "memory");
	return window;
}
