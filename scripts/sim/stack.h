/*
 * LRU for every number of frames in one pass (Mattson's stack algorithm). With N frames LRU holds
 * the top N pages of a stack in order of last use, so a reference at depth D faults if N < D.
 */
#pragma once

#include "mm/policy/tally.h"

/* All zero is a valid start. */
struct stack {
	struct stack_page *pages; /* by number */
	struct depth *depths;     /* by depth, which is also a number of frames */
	size_t page_capacity, depth_capacity;
	uint32_t page_count, references;

	/* Pages lie in slots by their last use. A Fenwick tree counts the full ones. */
	uint32_t *slots, *tree;
	uint32_t slot_count, last_slot;
};

/* Pages must be numbered in the order of their first use. */
void stack_touch(struct stack *stack, uint32_t number, bool write);

/* Once, after the last reference. */
void stack_finish(struct stack *stack);

struct tally stack_tally(const struct stack *stack, uint32_t frames);
void stack_free(struct stack *stack);
