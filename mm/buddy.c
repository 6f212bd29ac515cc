/*
 * The buddy allocator. A block of 2^k frames begins at a multiple of 2^k, so the other half of the
 * block above it, its buddy, differs in bit k of the frame number alone. Allocating splits a larger
 * block in halves as far as need be; freeing joins a block to its buddy for as long as that is
 * free.
 */
#include "mm/buddy.h"

#include "kernel/lib/log.h"

struct list buddy_lists[BUDDY_ORDERS];
uint32_t buddy_free_blocks[BUDDY_ORDERS];
uint32_t buddy_free_frames;

void buddy_init(void)
{
	for (unsigned order = 0; order < BUDDY_ORDERS; order++) {
		list_init(&buddy_lists[order]);
		buddy_free_blocks[order] = 0;
	}
	buddy_free_frames = 0;
}

/* The latest block to be freed is the first to be used again: it may still be in the cache. */
static void add_block(struct page *block, unsigned order)
{
	block->order = (uint8_t)order;
	list_prepend(&buddy_lists[order], &block->link);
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

struct page *buddy_alloc(unsigned order)
{
	unsigned found = order;

	while (found < BUDDY_ORDERS && buddy_free_blocks[found] == 0)
		found++;
	if (found >= BUDDY_ORDERS)
		return NULL;

	struct page *block = container_of(buddy_lists[found].next, struct page, link);
	remove_block(block);
	while (found > order) {
		found--;
		add_block(block + (1u << found), found);
	}
	for (uint32_t i = 0; i < 1u << order; i++)
		block[i].state = PAGE_KERNEL;
	buddy_free_frames -= 1u << order;
	return block;
}

struct page *buddy_alloc_for(uaddr_t address)
{
	return buddy_alloc(0);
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
