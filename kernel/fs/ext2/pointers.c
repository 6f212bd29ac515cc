/*
 * Which block of the disk holds which block of a file. It is a page table by another name: the
 * index is split into one part for each level, and a zero on the way down is a hole.
 */
#include "kernel/fs/ext2/ext2.h"

/* A growing file is left this much room ahead of it: as much as it has, within bounds. */
#define WINDOW_MIN (16 * KIB)
#define WINDOW_MAX (1 * MIB)

#define IN_INODE 0 /* in place of the number of a block of pointers */

/* The way from the inode to one block: which pointer to follow at each level. */
struct route {
	uint32_t depth; /* blocks of pointers on the way */
	uint32_t turns[1 + EXT2_DEPTH];
};

/* A block of pointers holds 2 to this power. */
static uint32_t fan_shift(void)
{
	return ext2.block_shift - __builtin_ctz(sizeof(uint32_t));
}

/* How many of a file's blocks lie under a pointer that has `depth` levels below it. */
static uint32_t span(uint32_t depth)
{
	return 1u << depth * fan_shift();
}

static struct route route_to(uint32_t index)
{
	if (index < EXT2_DIRECT)
		return (struct route){ .turns = { index } };

	struct route route = { .depth = 1 };
	for (index -= EXT2_DIRECT; index >= span(route.depth); route.depth++)
		index -= span(route.depth);
	ASSERT(route.depth <= EXT2_DEPTH);

	route.turns[0] = EXT2_DIRECT + route.depth - 1;
	for (uint32_t level = route.depth; level > 0; level--, index >>= fan_shift())
		route.turns[level] = index & (span(1) - 1);
	return route;
}

static int get_pointer(struct node *node, uint32_t holder, uint32_t turn, uint32_t *block)
{
	const uint32_t *pointers =
		holder == IN_INODE ? node->pointers : buffer_get(holder, BUFFER_READ);

	if (!pointers)
		return -EIO;
	*block = pointers[turn];
	return *block == 0 || ext2_is_block(*block) ? 0 : ext2_corrupt("a file points outside it");
}

/* Sets a pointer that was 0, or clears one, and counts the block for or against the file. */
static int set_pointer(struct node *node, uint32_t holder, uint32_t turn, uint32_t block)
{
	uint32_t *pointers =
		holder == IN_INODE ? node->pointers : buffer_get(holder, BUFFER_CHANGE);

	if (!pointers)
		return -EIO;
	pointers[turn] = block;
	node->inode.sectors += block ? ext2_sectors(1) : -ext2_sectors(1);
	node->inode.dirty = true;
	return 0;
}

int ext2_find_block(struct node *node, uint32_t index, uint32_t *block)
{
	struct route route = route_to(index);

	*block = IN_INODE;
	for (uint32_t level = 0; level <= route.depth; level++) {
		int error = get_pointer(node, *block, route.turns[level], block);
		if (error || *block == 0)
			return error;
	}
	return 0;
}

/*
 * Takes the block after the file's last. Each file grows into a window that the others step over,
 * so files that are written at the same time still lie in long runs, which the disk's queue merges.
 * A window is only a courtesy: when the disk fills up, anyone takes what is left of it.
 */
static int take_block(struct node *node, uint32_t *block)
{
	bool in_window = node->next_block < node->window_end;
	int error = ext2_take_block(in_window ? node->next_block : ext2.next_window, block);

	if (error)
		return error;
	if (!in_window || *block != node->next_block) {
		uint32_t window = CLAMP(node->inode.object.size, WINDOW_MIN, WINDOW_MAX);
		node->window_end = *block + (window >> ext2.block_shift);
		ext2.next_window = node->window_end;
	}
	node->next_block = *block + 1;
	return 0;
}

int ext2_add_block(struct node *node, uint32_t index)
{
	struct route route = route_to(index);
	uint32_t holder = IN_INODE;

	for (uint32_t level = 0, block; level <= route.depth; level++, holder = block) {
		int error = get_pointer(node, holder, route.turns[level], &block);
		if (error)
			return error;
		if (block)
			continue;
		error = take_block(node, &block);
		if (error)
			return error;
		if (level < route.depth) {
			/* Written before it is linked, so no crash leaves junk as pointers. */
			buffer_get(block, BUFFER_CLEAR);
			buffer_write(block);
		}
		error = set_pointer(node, holder, route.turns[level], block);
		if (error)
			return error;
	}
	return 0;
}

/*
 * Frees what lies under one pointer, but for the first `keep` blocks of data. The first error stops
 * it, which also bounds the work if damaged pointers form a loop.
 */
static int cut(struct node *node, uint32_t holder, uint32_t turn, uint32_t depth, uint32_t keep)
{
	uint32_t block;
	int error = get_pointer(node, holder, turn, &block);

	if (error || block == 0 || keep >= span(depth))
		return error;
	if (depth > 0) {
		uint32_t each = span(depth - 1);
		for (uint32_t child = keep / each; child < span(1) && !error; child++)
			error = cut(node, block, child, depth - 1,
				    child == keep / each ? keep % each : 0);
	}
	if (error || keep > 0)
		return error;
	if (depth > 0)
		buffer_forget(block);
	error = set_pointer(node, holder, turn, 0);
	return error ? error : ext2_free_block(block);
}

int ext2_cut_blocks(struct node *node, uint32_t first)
{
	int error = 0;

	mutex_lock(&ext2.lock);
	for (uint32_t turn = 0; turn < EXT2_POINTERS && !error; turn++) {
		uint32_t depth = turn < EXT2_DIRECT ? 0 : turn - EXT2_DIRECT + 1;
		error = cut(node, IN_INODE, turn, depth, first);
		first -= MIN(first, span(depth));
	}
	node->window_end = 0;
	mutex_unlock(&ext2.lock);
	return error;
}
