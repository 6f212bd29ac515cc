/*
 * Kernel stacks lie above the direct map, in tables that every space shares. A stack is made of
 * single frames, so a fork does not fail merely because memory is in small pieces.
 *
 *   DIRECT_MAP_END | guard | stack 0 | guard | stack 1 | ...
 */
#include "kernel/cpu/stack.h"

#include "kernel/cpu/window.h"
#include "lib/log.h"
#include "mm/frame.h"

#define STACK_PAGES       (STACK_SIZE / PAGE_SIZE)
#define PLACE_PAGES       (1 + STACK_PAGES)
#define FRAMES_PER_THREAD 8 /* about the least that a process needs */

static uint32_t places;     /* for stacks */
static uint32_t first_free; /* no place before it is free */

uint32_t stack_init(void)
{
	places = window_init(frames_total / FRAMES_PER_THREAD * PLACE_PAGES) / PLACE_PAGES;
	return places;
}

static struct page *wait_for_frame(void)
{
	return allocation_must_fail() || frame_wait() ? NULL : frame_alloc(0);
}

/* Returns the stack, or NULL if every place is taken. */
static void *map_at_free_place(struct page *const frames[STACK_PAGES])
{
	while (first_free < places && window_is_mapped(first_free * PLACE_PAGES + 1))
		first_free++;
	if (first_free == places)
		return NULL;

	uint32_t first = first_free * PLACE_PAGES + 1;
	for (uint32_t i = 1; i < STACK_PAGES; i++)
		window_map(first + i, page_frame(frames[i]));
	return window_map(first, page_frame(frames[0]));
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
	uint32_t first = window_page_at(stack);

	for (uint32_t i = 0; i < STACK_PAGES; i++)
		frame_free(&frame_table[window_unmap(first + i)], 0);
	first_free = MIN(first_free, first / PLACE_PAGES);
}

bool stack_holds(const void *address)
{
	uint32_t page = window_page_at(address);

	return page < places * PLACE_PAGES && window_is_mapped(page);
}
