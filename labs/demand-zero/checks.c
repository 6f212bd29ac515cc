/* Zero-fill faults, and the growth of the stack. */
#include "mm/space/limit.h"
#include "mmu.h"

#define GUARD MIB

static struct process *with_pages(unsigned access)
{
	struct process *process = new_process();

	add_region(process, BASE, 4, access);
	return process;
}

CHECK(maps_one_page)
{
	struct process *writer = with_pages(READ_WRITE), *reader = with_pages(ACCESS_READ);
	uint32_t before = frames_taken;

	*touch(writer, BASE + 5, true) = 'a';
	*touch(writer, BASE + PAGE_SIZE + 5, true) = 'b';
	touch(reader, BASE, false);
	EXPECT_COUNT("frames taken for three pages", frames_taken - before, 3);
	EXPECT_COUNT("faults taken for three pages", event_counts[EVENT_FAULT], 3);
	EXPECT(*touch(writer, BASE + 5, false) == 'a', "a page forgot what was stored in it");
	EXPECT(!entry_is_writable(reader->table[0]), "a page of a read-only region is writable");
	EXPECT(page_at(writer, BASE)->entries == &writer->table[0],
	       "the page does not know the entry that maps it");
	EXPECT_COUNT("holds on the page after the fault", page_at(writer, BASE)->holds, 0);
}

CHECK(zeroes)
{
	struct process *process = with_pages(READ_WRITE);

	EXPECT(frame_is_zero(touch(process, BASE, false)), "a load finds the frame's old contents");
	EXPECT(frame_is_zero(touch(process, BASE + PAGE_SIZE, true)),
	       "a store finds the frame's old contents");
}

CHECK(is_dirty)
{
	struct process *process = with_pages(READ_WRITE);

	touch(process, BASE, false);
	EXPECT(page_is_dirty(page_at(process, BASE)), "after a load the new page is clean");
}

CHECK(waits_for_a_frame)
{
	struct process *process = with_pages(READ_WRITE);

	buddy_free_frames = 0;
	touch(process, BASE, true);
	EXPECT_COUNT("waits for a frame", frame_waits, 1);
	EXPECT_COUNT("zero-fills counted", event_counts[EVENT_ZERO_FILL], 1);
	EXPECT_COUNT("the process's minor faults", process->job.minor_faults, 1);
}

/* ---- The stack ---- */

static struct region *add_stack(struct process *process, uaddr_t start)
{
	struct region *stack = add_region(process, start, 1, READ_WRITE);

	stack->stack = true;
	sizes_add(&process->space.size, stack, PAGE_SIZE);
	return stack;
}

static void expect_growth(struct process *process, struct region *stack, uaddr_t address)
{
	uint32_t others = process->space.size.stack - region_size(stack);

	EXPECT(space_grow_stack(&process->space, address) == stack,
	       "the stack at %#x was not returned for %#x", stack->start, address);
	EXPECT(stack->start == (address & -PAGE_SIZE), "after a touch of %#x it starts at %#x",
	       address, stack->start);
	EXPECT_COUNT("space->size.stack", process->space.size.stack, others + region_size(stack));
}

static void expect_refusal(struct process *process, uaddr_t address, const char *though)
{
	struct space_sizes before = process->space.size;

	EXPECT(!space_grow_stack(&process->space, address) &&
		       !region_find(&process->space, address),
	       "a region grew to %#x, though %s", address, though);
	EXPECT(memcmp(&before, &process->space.size, sizeof before) == 0,
	       "a refusal changed the space's sizes");
}

CHECK(grows)
{
	struct process *process = new_process();
	struct region *stack = add_stack(process, USER_END - PAGE_SIZE);
	uint32_t before = frames_taken;

	expect_growth(process, stack, stack->start - 4);
	expect_growth(process, stack, stack->start - PAGE_SIZE);
	expect_growth(process, stack, stack->start - 2 * MIB - 100);
	EXPECT(stack->end == USER_END, "the top of the stack has moved");
	EXPECT_COUNT("frames taken for pages that nobody has touched", frames_taken - before, 0);
}

CHECK(grows_only_a_stack)
{
	struct process *process = new_process();
	struct region *stack = add_stack(process, USER_START + PAGE_SIZE);

	add_region(process, BASE, 1, READ_WRITE);
	add_stack(process, USER_END - 2 * PAGE_SIZE);
	expect_refusal(process, BASE - 1, "the region above is no stack");
	expect_refusal(process, USER_END - 1, "there is no region above");
	expect_refusal(process, USER_START - 1, "that is below USER_START");
	expect_growth(process, stack, USER_START);
}

CHECK(keeps_limits)
{
	struct process *process = new_process();
	struct region *stack = add_stack(process, USER_END - PAGE_SIZE);

	process->job.stack_limit = MIB;
	expect_refusal(process, USER_END - MIB - 1, "stack_limit is 1 MiB");
	expect_growth(process, stack, USER_END - MIB);
	process->job.stack_limit = UINT32_MAX;
	process->job.space_limit = 2 * MIB;
	expect_refusal(process, USER_END - 2 * MIB - 1, "space_limit is 2 MiB");
	expect_growth(process, stack, USER_END - 2 * MIB);
}

CHECK(keeps_the_guard)
{
	struct process *process = new_process();
	struct region *stack = add_stack(process, USER_END - PAGE_SIZE);
	struct region *below = add_region(process, BASE, 4, ACCESS_READ);

	expect_refusal(process, below->end + GUARD - 1, "a mapping ends less than 1 MiB below");
	expect_growth(process, stack, below->end + GUARD);
	below->access = 0;
	expect_growth(process, stack, below->end + PAGE_SIZE);
	below->access = READ_WRITE;
	below->stack = true;
	expect_growth(process, stack, below->end);
}
