/* Free blocks and inodes. Each group has a bitmap of each, and counts them in its descriptor. */
#include "kernel/fs/ext2/ext2.h"

#define WORD_BITS 32

/* Blocks or inodes: they differ only in these. */
struct pool {
	bool of_inodes;
	uint32_t first, count, per_group;
};

static struct pool block_pool(void)
{
	return (struct pool){ .first = ext2.super.first_block,
			      .count = ext2.super.blocks - ext2.super.first_block,
			      .per_group = ext2.super.blocks_per_group };
}

static struct pool inode_pool(void)
{
	return (struct pool){ .of_inodes = true,
			      .first = 1,
			      .count = ext2.super.inodes,
			      .per_group = ext2.super.inodes_per_group };
}

struct ext2_group *ext2_group(uint32_t group, enum buffer_use use)
{
	uint32_t per_block = ext2.block_size / sizeof(struct ext2_group);
	struct ext2_group *table = buffer_get(ext2.super.first_block + 1 + group / per_block, use);

	if (!table)
		return NULL;
	struct ext2_group *found = &table[group % per_block];
	if (ext2_is_block(found->block_bitmap) && ext2_is_block(found->inode_bitmap) &&
	    ext2_is_block(found->inode_table))
		return found;
	ext2_corrupt("a group's tables lie outside it");
	return NULL;
}

static uint32_t *get_bitmap(const struct pool *pool, uint32_t number, enum buffer_use use)
{
	const struct ext2_group *group = ext2_group(number, BUFFER_READ);

	if (!group)
		return NULL;
	return buffer_get(pool->of_inodes ? group->inode_bitmap : group->block_bitmap, use);
}

/* Keeps the counts in step with a bitmap. `change` is 1 for a freeing and -1 for a taking. */
static int count_free(const struct pool *pool, uint32_t number, bool directory, int change)
{
	struct ext2_group *group = ext2_group(number, BUFFER_CHANGE);

	if (!group)
		return -EIO;
	if (pool->of_inodes) {
		group->free_inodes += change;
		ext2.super.free_inodes += change;
	} else {
		group->free_blocks += change;
		ext2.super.free_blocks += change;
	}
	if (directory)
		group->directories -= change;
	return 0;
}

/* The first clear bit from `bit` on, or at least `end` if there is none before that. */
static uint32_t first_clear(const uint32_t *bitmap, uint32_t bit, uint32_t end)
{
	while (bit < end) {
		uint32_t clear = ~bitmap[bit / WORD_BITS] >> bit % WORD_BITS;
		if (clear)
			return bit + __builtin_ctz(clear);
		bit = ROUND_DOWN(bit, WORD_BITS) + WORD_BITS;
	}
	return end;
}

/* Sets a group's first clear bit from `from` on. Returns which, -ENOSPC or -EIO. */
static int take_in_group(const struct pool *pool, uint32_t number, uint32_t from)
{
	const struct ext2_group *group = ext2_group(number, BUFFER_READ);
	if (!group)
		return -EIO;
	if ((pool->of_inodes ? group->free_inodes : group->free_blocks) == 0)
		return -ENOSPC;

	uint32_t *bitmap = get_bitmap(pool, number, BUFFER_CHANGE);
	if (!bitmap)
		return -EIO;
	uint32_t end = MIN(pool->per_group, pool->count - number * pool->per_group);
	uint32_t bit = first_clear(bitmap, from, end);
	if (bit >= end)
		return -ENOSPC;
	bitmap[bit / WORD_BITS] |= 1u << bit % WORD_BITS;
	return (int)bit;
}

static int take(const struct pool *pool, uint32_t goal, bool directory, uint32_t *result)
{
	uint32_t start = goal - pool->first < pool->count ? goal - pool->first : 0;

	/* The goal's group comes round a second time, for what lies before the goal. */
	for (uint32_t tried = 0; tried <= ext2.groups; tried++) {
		uint32_t group = (start / pool->per_group + tried) % ext2.groups;
		int bit = take_in_group(pool, group, tried == 0 ? start % pool->per_group : 0);
		if (bit == -ENOSPC)
			continue;
		if (bit < 0)
			return bit;
		*result = pool->first + group * pool->per_group + bit;
		return count_free(pool, group, directory, -1);
	}
	return -ENOSPC;
}

static int give_back(const struct pool *pool, uint32_t item, bool directory)
{
	uint32_t group = (item - pool->first) / pool->per_group;
	uint32_t bit = (item - pool->first) % pool->per_group;
	uint32_t mask = 1u << bit % WORD_BITS;
	uint32_t *bitmap = get_bitmap(pool, group, BUFFER_CHANGE);

	if (!bitmap)
		return -EIO;
	if (!(bitmap[bit / WORD_BITS] & mask))
		return ext2_corrupt("something in use is marked free");
	bitmap[bit / WORD_BITS] &= ~mask;
	return count_free(pool, group, directory, 1);
}

int ext2_take_block(uint32_t goal, uint32_t *block)
{
	struct pool pool = block_pool();
	int error = take(&pool, goal, false, block);

	return error || ext2_is_block(*block) ? error
					      : ext2_corrupt("its superblock is marked free");
}

int ext2_take_inode(uint32_t goal, bool directory, uint32_t *number)
{
	struct pool pool = inode_pool();
	int error = take(&pool, goal, directory, number);

	if (!error && *number < ext2.super.first_inode)
		return ext2_corrupt("a reserved inode is marked free");
	return error;
}

int ext2_free_block(uint32_t block)
{
	struct pool pool = block_pool();

	if (!ext2_is_block(block))
		return ext2_corrupt("a file points outside it");
	ext2.next_window = MIN(ext2.next_window, block);
	return give_back(&pool, block, false);
}

int ext2_free_inode(uint32_t number, bool directory)
{
	struct pool pool = inode_pool();

	return give_back(&pool, number, directory);
}
