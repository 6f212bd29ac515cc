/*
 * A file's pages, as the page cache sees them. Space on the disk is found before a page is changed,
 * so writing it back never allocates and cannot run out. A block is added only while its page is
 * held and about to be dirtied, so nobody ever reads what the block held before.
 */
#include "kernel/fs/ext2/ext2.h"
#include "lib/string.h"

/* How many blocks it takes to hold so many bytes. */
static uint32_t blocks_in(uint64_t size)
{
	return (size + ext2.block_size - 1) >> ext2.block_shift;
}

/* Queues each block of a page that lies on the disk. For a read, the others are zeroed. */
static int transfer_page(struct object *object, struct page *page, bool reading)
{
	struct node *node = node_of(inode_of(object));
	uint64_t start = (uint64_t)page->index << PAGE_SHIFT;

	for (uint32_t at = 0; at < PAGE_SIZE; at += ext2.block_size) {
		uint32_t block = 0;
		if (start + at < object->size) {
			int error = ext2_find_block(node, (start + at) >> ext2.block_shift, &block);
			if (error)
				return error;
		}
		if (block)
			page_io_add(page, ext2.disk, ext2_sectors(block), ext2_sectors(1), at);
		else if (reading)
			memset((char *)page_data(page) + at, 0, ext2.block_size);
	}
	return 0;
}

static int read_page(struct object *object, struct page *page)
{
	return transfer_page(object, page, true);
}

static int write_page(struct object *object, struct page *page)
{
	return transfer_page(object, page, false);
}

/*
 * Fills the holes in a held page, from `offset` to *end. The file may be resized during any sleep,
 * so *end is read afresh each time, and a page that has been dropped gets nothing.
 */
static int fill_holes(struct inode *inode, struct page *page, uint64_t offset, const uint64_t *end)
{
	uint32_t page_end = blocks_in(ROUND_DOWN(offset, PAGE_SIZE) + PAGE_SIZE);
	int error = 0;

	mutex_lock(&ext2.lock);
	for (uint32_t index = offset >> ext2.block_shift;
	     !error && page->object && index < page_end && index < blocks_in(*end); index++)
		error = ext2_add_block(node_of(inode), index);
	mutex_unlock(&ext2.lock);
	object_dirty_page(page);
	return error;
}

int ext2_allocate(struct inode *inode, struct page *page, uint64_t offset, uint32_t size)
{
	uint64_t end = offset + size;

	return end > ext2.max_file_size ? -EFBIG : fill_holes(inode, page, offset, &end);
}

/* For a page that a mapping is about to change. */
static int reserve_page(struct object *object, uint32_t index)
{
	struct page *page;
	int error = object_get_page(object, index, true, &page);

	if (error)
		return error;
	error = fill_holes(inode_of(object), page, (uint64_t)index << PAGE_SHIFT, &object->size);
	inode_modified(inode_of(object));
	page_release(page);
	return error;
}

const struct object_ops ext2_object_ops = {
	.read = read_page,
	.write = write_page,
	.reserve = reserve_page,
	.get = inode_object_get,
	.put = inode_object_put,
};

/* Holds the page that `end` cuts in two. Gives NULL if there is none, or a hole lies there. */
static int get_cut_page(struct inode *inode, uint64_t end, struct page **page)
{
	uint32_t block = 0;
	int error = 0;

	*page = NULL;
	if (end % PAGE_SIZE)
		error = ext2_find_block(node_of(inode), blocks_in(end) - 1, &block);
	if (error || !block)
		return error;
	return object_get_page(&inode->object, end >> PAGE_SHIFT, true, page);
}

/* What lies past the old end must read as zeroes, and a mapping may go on storing into its page. */
static int grow(struct inode *inode, uint64_t size, struct page *cut_page)
{
	uint64_t old_size = inode->object.size;
	uint32_t used = old_size % PAGE_SIZE;
	int error = 0;

	if (cut_page) {
		memset((char *)page_data(cut_page) + used, 0, PAGE_SIZE - used);
		error = ext2_allocate(inode, cut_page, old_size,
				      MIN(size - old_size, PAGE_SIZE - used));
	}
	if (!error)
		inode->object.size = size;
	return error;
}

/* A write that began before the file shrank may cover blocks of the last page that are to go. */
static void await_last_page(struct object *object)
{
	uint32_t last = object->size >> PAGE_SHIFT;

	if (ext2.block_size < PAGE_SIZE && object->size % PAGE_SIZE)
		object->write_error = object_sync(object, last, last + 1);
}

int ext2_resize(struct inode *inode, uint64_t size)
{
	struct object *object = &inode->object;
	bool growing = size > object->size;
	struct page *cut_page;

	if (size > ext2.max_file_size)
		return -EFBIG;
	int error = get_cut_page(inode, MIN(size, object->size), &cut_page);
	if (error && size != object->size) /* clearing up after a failed write can do without it */
		return error;

	error = growing ? grow(inode, size, cut_page) : 0;
	if (!growing)
		object_truncate(object, size);
	inode->dirty = true;
	if (cut_page) {
		object_dirty_page(cut_page);
		page_release(cut_page);
	}
	if (growing && !error)
		return 0;

	await_last_page(object);
	int cut_error = ext2_cut_blocks(node_of(inode), blocks_in(object->size));
	return error ? error : cut_error;
}
