/*
 * The buddy allocator. A block of 2^k frames begins at a multiple of 2^k, so the other half of the
 * block above it, its buddy, differs in bit k of the frame number alone. Allocating splits a larger
 * block in halves as far as need be; freeing joins a block to its buddy while that is free.
 */
#include "mm/alloc/buddy.h"

#include "lib/log.h"
#include "mm/alloc/source.h"

struct page *frame_table;
pfn_t frame_count;

struct list buddy_lists[BUDDY_ORDERS];
uint32_t buddy_free_blocks[BUDDY_ORDERS];
uint32_t buddy_free_frames;
pfn_t buddy_kernel_zone;

void buddy_init(void)
{
	for (unsigned order = 0; order < BUDDY_ORDERS; order++) {
		list_init(&buddy_lists[order]);
		buddy_free_blocks[order] = 0;
	}
	buddy_free_frames = 0;
	buddy_kernel_zone = ROUND_UP(frame_count / 8 + 1, 1u << (BUDDY_ORDERS - 1));
}

static bool in_kernel_zone(const struct page *block)
{
	return page_frame(block) < buddy_kernel_zone;
}

/* Each zone has one end of the list. Its latest block, which may still be cached, is used first. */
static void add_block(struct page *block, unsigned order)
{
	block->order = (uint8_t)order;
	if (in_kernel_zone(block))
		list_prepend(&buddy_lists[order], &block->link);
	else
		list_append(&buddy_lists[order], &block->link);
	buddy_free_blocks[order]++;
}

static void remove_block(struct page *block)
{
	list_remove(&block->link);
	buddy_free_blocks[block->order]--;
}

/* Only the first frame of a free block has an order; the others have this. */
#define INSIDE_BLOCK BUDDY_ORDERS

static bool is_free_block(pfn_t frame, unsigned order)
{
	return frame < frame_count && frame_table[frame].state == PAGE_BUDDY &&
	       frame_table[frame].order == order;
}

/* Takes the start of a free block, and leaves the rest free. */
static inline struct page *take_part(struct page *block, unsigned order)
{
	unsigned rest = block->order;

	remove_block(block);
	while (rest > order) {
		rest--;
		add_block(block + (1u << rest), rest);
	}
	for (uint32_t i = 0; i < 1u << order; i++)
		block[i].state = PAGE_KERNEL;
	buddy_free_frames -= 1u << order;
	return block;
}

/* Uses the smallest block that will do in the wanted zone, or else the smallest in the other. */
static inline struct page *alloc_from_zone(unsigned order, bool kernel_zone)
{
	struct page *second_best = NULL;

	for (struct list *list = &buddy_lists[order]; list < buddy_lists + BUDDY_ORDERS; list++) {
		if (list_is_empty(list))
			continue;

		struct page *block =
			container_of(kernel_zone ? list->next : list->prev, struct page, link);
		if (in_kernel_zone(block) == kernel_zone)
			return take_part(block, order);
		if (!second_best)
			second_best = block;
	}
	return second_best ? take_part(second_best, order) : NULL;
}

struct page *buddy_alloc(unsigned order)
{
	return order < BUDDY_ORDERS ? alloc_from_zone(order, true) : NULL;
}

struct page *buddy_alloc_movable(void)
{
	return alloc_from_zone(0, false);
}

/* The first frame of the block of this order in which the frame lies. */
static pfn_t block_start(pfn_t frame, unsigned order)
{
	return frame >> order << order;
}

void buddy_claim(struct page *page)
{
	pfn_t frame = page_frame(page);
	unsigned order = 0;

	ASSERT(page->state == PAGE_BUDDY);
	while (!is_free_block(block_start(frame, order), order))
		order++;
	remove_block(&frame_table[block_start(frame, order)]);
	while (order > 0) {
		order--;
		add_block(&frame_table[block_start(frame, order) ^ (1u << order)], order);
	}
	page->state = PAGE_KERNEL;
	buddy_free_frames--;
}

void buddy_free(struct page *page, unsigned order)
{
	pfn_t frame = page_frame(page);

	ASSERT(frame == block_start(frame, order));
	for (uint32_t i = 0; i < 1u << order; i++) {
		ASSERT(page[i].state != PAGE_BUDDY);
		page[i].state = PAGE_BUDDY;
		page[i].order = INSIDE_BLOCK;
	}
	buddy_free_frames += 1u << order;

	while (order < BUDDY_ORDERS - 1 && is_free_block(frame ^ (1u << order), order)) {
		struct page *buddy = &frame_table[frame ^ (1u << order)];

		remove_block(buddy);
		buddy->order = INSIDE_BLOCK;
		frame = block_start(frame, ++order);
	}
	add_block(&frame_table[frame], order);
}

static int never_wait(void)
{
	return 0;
}

struct frame_source frame_source = { buddy_alloc, buddy_alloc, buddy_free, never_wait };
