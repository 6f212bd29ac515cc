/* Stack depths in logarithmic time, and in memory that grows with the pages alone. */
#include "scripts/sim/stack.h"

#include <stdlib.h>

#include "scripts/sim/command.h"

#define FIRST_SLOTS 1024
#define CLEAN       UINT32_MAX

struct stack_page {
	uint32_t slot;
	uint32_t dirty_from; /* it is dirty in a memory of this many frames or more */
};

/* Until stack_finish each holds a difference from the depth before, and then the sum. */
struct depth {
	uint32_t hits, writes;
	uint64_t frames_held;
};

static void tree_add(struct stack *stack, uint32_t slot, uint32_t amount)
{
	for (; slot < stack->slot_count; slot += slot & -slot)
		stack->tree[slot] += amount;
}

static uint32_t depth_of(const struct stack *stack, const struct stack_page *page)
{
	uint32_t below = 0;

	for (uint32_t slot = page->slot - 1; slot > 0; slot -= slot & -slot)
		below += stack->tree[slot];
	return stack->page_count - below;
}

static void push(struct stack *stack, uint32_t number)
{
	stack->pages[number].slot = ++stack->last_slot;
	stack->slots[stack->last_slot] = number + 1;
	tree_add(stack, stack->last_slot, 1);
}

/* When the slots run out, closes the gaps between the pages. */
static void compact(struct stack *stack)
{
	uint32_t *old = stack->slots, last = stack->last_slot;

	free(stack->tree);
	stack->slot_count = MAX(4 * stack->page_count, FIRST_SLOTS);
	stack->slots = allocate(stack->slot_count, sizeof *stack->slots);
	stack->tree = allocate(stack->slot_count, sizeof *stack->tree);
	stack->last_slot = 0;
	for (uint32_t slot = 1; slot <= last; slot++) {
		if (old[slot])
			push(stack, old[slot] - 1);
	}
	free(old);
}

/* A page that has sunk to `depth` has left all smaller memories, with a write if dirty there. */
static void count_writes(struct stack *stack, struct stack_page *page, uint32_t depth)
{
	if (page->dirty_from < depth) {
		stack->depths[page->dirty_from].writes++;
		stack->depths[depth].writes--;
		page->dirty_from = depth;
	}
}

void stack_touch(struct stack *stack, uint32_t number, bool write)
{
	GROW(stack->pages, stack->page_capacity, number);
	GROW(stack->depths, stack->depth_capacity, number + 1);

	struct stack_page *page = &stack->pages[number];
	if (page->slot) {
		uint32_t depth = depth_of(stack, page);

		stack->depths[depth].hits++;
		count_writes(stack, page, depth);
		stack->slots[page->slot] = 0;
		tree_add(stack, page->slot, (uint32_t)-1);
	} else {
		page->dirty_from = CLEAN;
		stack->depths[++stack->page_count].frames_held = stack->references;
	}
	if (write)
		page->dirty_from = 1;
	if (stack->last_slot + 1 >= stack->slot_count)
		compact(stack);
	push(stack, number);
	stack->references++;
}

void stack_finish(struct stack *stack)
{
	for (uint32_t number = 0; number < stack->page_count; number++)
		count_writes(stack, &stack->pages[number], depth_of(stack, &stack->pages[number]));
	for (uint32_t frames = 1; frames <= stack->page_count; frames++) {
		struct depth *depth = &stack->depths[frames];

		depth->hits += depth[-1].hits;
		depth->writes += depth[-1].writes;
		/* It held the time at which this frame was filled. */
		depth->frames_held = depth[-1].frames_held + stack->references - depth->frames_held;
	}
}

struct tally stack_tally(const struct stack *stack, uint32_t frames)
{
	uint32_t filled = MIN(frames, stack->page_count);
	const struct depth *depth = &stack->depths[filled];
	uint32_t faults = stack->references - depth->hits;

	return (struct tally){ .limit = frames,
			       .references = stack->references,
			       .faults = faults,
			       .faults_when_full = faults - filled,
			       .writes = depth->writes,
			       .frames_held = depth->frames_held };
}

void stack_free(struct stack *stack)
{
	free(stack->pages);
	free(stack->depths);
	free(stack->slots);
	free(stack->tree);
}
