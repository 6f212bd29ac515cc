/*
 * read and write are copies to and from the frames that mmap and exec use. The page is held during
 * the copy but not busy, so the copy may fault, even on a mapping of that very page.
 */
#include "kernel/fs/contents.h"
#include "kernel/process/process.h"
#include "lib/errno.h"
#include "lib/string.h"
#include "mm/cache.h"
#include "mm/frame.h"

#define PAGES_PER_PAUSE 64

static uint32_t index_of(const struct transfer *transfer)
{
	return transfer->offset >> PAGE_SHIFT;
}

/* How much of the transfer lies in its present page. */
static uint32_t part_of(const struct transfer *transfer)
{
	return MIN(transfer->left, PAGE_SIZE - (uint32_t)(transfer->offset % PAGE_SIZE));
}

static char *place_in(struct page *page, const struct transfer *transfer)
{
	return (char *)page_data(page) + transfer->offset % PAGE_SIZE;
}

/* Interrupts are off, and the disk cannot go on to its next request without one. */
static void pause_now_and_then(const struct transfer *transfer)
{
	if (transfer->left && index_of(transfer) % PAGES_PER_PAUSE == 0)
		thread_pause();
}

int contents_read(struct object *object, struct transfer *transfer)
{
	while (transfer->left && transfer->offset < object->size) {
		struct page *page;
		int error = object_get_page(object, index_of(transfer), true, &page);
		if (error)
			return error;
		if (transfer->offset < object->size) /* it may have been cut short meanwhile */
			error = transfer_give(
				transfer, place_in(page, transfer),
				MIN(part_of(transfer), object->size - transfer->offset));
		page_release(page);
		if (error)
			return error;
		pause_now_and_then(transfer);
	}
	return 0;
}

int inode_read(struct inode *inode, uint64_t offset, void *buffer, uint32_t size)
{
	struct transfer transfer = transfer_kernel(buffer, size, offset);
	int error = contents_read(&inode->object, &transfer);

	return error ? error : (int)transfer.done;
}

/* Writes as much of the transfer as lies in one page. */
static int write_page(struct inode *inode, struct object *object, struct transfer *transfer)
{
	uint32_t size = part_of(transfer);
	bool has_contents = ROUND_DOWN(transfer->offset, PAGE_SIZE) < object->size;
	struct page *page;
	int error = object_get_page(object, index_of(transfer), has_contents, &page);

	if (error)
		return error;
	error = inode->ops->allocate(inode, page, transfer->offset, size);
	if (!error) {
		error = transfer_take(transfer, place_in(page, transfer), size);
		object_dirty_page(page);
	}
	if (!error)
		object->size = MAX(object->size, transfer->offset);
	page_release(page);
	return error;
}

/*
 * A fast path, which saves reading a page that is about to be overwritten whole. The new bytes wait
 * in `staging`, so that neither a bad pointer nor another reader can catch the page without any.
 */
static int replace_page(struct inode *inode, struct object *object, struct transfer *transfer,
			struct page *staging)
{
	struct transfer after = *transfer;
	struct page *page;
	int error = transfer_take(&after, page_data(staging), PAGE_SIZE);

	if (!error)
		error = object_get_page(object, index_of(transfer), false, &page);
	if (error)
		return error;
	memcpy(page_data(page), page_data(staging), PAGE_SIZE);
	error = inode->ops->allocate(inode, page, transfer->offset, PAGE_SIZE);
	if (!error)
		object_dirty_page(page);
	page_release(page);
	if (error)
		object_discard(object, index_of(transfer), index_of(transfer) + 1);
	else
		*transfer = after;
	return error;
}

/* With smaller blocks, a full disk could leave some of them added and never written. */
static bool page_is_one_block(const struct inode *inode)
{
	return inode_usage(inode).block_size == PAGE_SIZE;
}

static int write_next(struct inode *inode, struct object *object, struct transfer *transfer)
{
	bool replaces = part_of(transfer) == PAGE_SIZE &&
			transfer->offset + PAGE_SIZE <= object->size &&
			!cache_find(object, index_of(transfer)) && page_is_one_block(inode);
	struct page *staging = replaces ? frame_alloc(0) : NULL;

	if (!staging)
		return write_page(inode, object, transfer);
	int error = replace_page(inode, object, transfer, staging);
	frame_free(staging, 0);
	return error;
}

int contents_check_limit(uint64_t size)
{
	uint32_t limit = process_current()->limits[RLIMIT_FSIZE].soft;

	if (limit == RLIM_INFINITY || size <= limit)
		return 0;
	signal_send(process_current(), SIGXFSZ);
	return -EFBIG;
}

/* Shortens a write to what the process's limit allows. */
static int apply_limit(struct transfer *transfer)
{
	uint32_t limit = process_current()->limits[RLIMIT_FSIZE].soft;

	if (limit != RLIM_INFINITY && transfer->offset < limit)
		transfer->left = MIN(transfer->left, limit - transfer->offset);
	return contents_check_limit(transfer->offset + 1);
}

static int write_locked(struct inode *inode, struct object *object, struct transfer *transfer)
{
	uint64_t old_size = object->size;
	int error = apply_limit(transfer);

	if (!error && transfer->offset > old_size)
		error = inode->ops->resize(inode, transfer->offset);
	if (error)
		return error;
	while (transfer->left && !error) {
		error = write_next(inode, object, transfer);
		pause_now_and_then(transfer);
	}
	if (error) /* give back whatever was taken for the part that failed */
		inode->ops->resize(inode, transfer->done ? object->size : old_size);
	if (transfer->done)
		inode_modified(inode);
	return error;
}

int contents_write(struct file *file, struct object *object, struct transfer *transfer)
{
	struct inode *inode = file->inode;
	int error = mutex_lock_killable(&inode->lock);

	if (error)
		return error;
	if (file->flags & O_APPEND)
		transfer->offset = object->size;
	error = write_locked(inode, object, transfer);
	mutex_unlock(&inode->lock);
	return error;
}

static int regular_read(struct file *file, struct transfer *transfer)
{
	return contents_read(&file->inode->object, transfer);
}

static int regular_write(struct file *file, struct transfer *transfer)
{
	return contents_write(file, &file->inode->object, transfer);
}

static int regular_map(struct file *file, bool shared, struct object **result)
{
	*result = &inode_get(file->inode)->object;
	return 0;
}

const struct file_ops contents_ops = {
	.read = regular_read,
	.write = regular_write,
	.map = regular_map,
};
