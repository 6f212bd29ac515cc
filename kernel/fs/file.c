/* Open files: what is the same for all of them, and the choice of who does the rest. */
#include "kernel/fs/file.h"
#include "kernel/fs/descriptor.h"
#include "kernel/fs/device.h"
#include "kernel/hooks.h"
#include "kernel/signal/signal.h"
#include "lib/errno.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"

#define FILES_PER_FRAME 2 /* the limit on open files, over all processes */
#define OPENING_FLAGS   (O_CREAT | O_EXCL | O_NOCTTY | O_TRUNC | O_CLOEXEC)

SLAB_CACHE(file_cache, "file", struct file);

static const struct file_ops no_ops;
static uint32_t pollers;
uint32_t file_changes;

/* NULL for a file that nothing here can serve. */
static const struct file_ops *ops_for(const struct inode *inode, uint32_t flags)
{
	if (flags & O_PATH || inode_is(inode, S_IFDIR))
		return &no_ops;
	if (inode_is(inode, S_IFREG))
		return inode->file_ops;
	if (inode_is(inode, S_IFIFO))
		return &pipe_ops;
	return inode_is(inode, S_IFCHR) ? device_ops(inode->device) : NULL;
}

static int check_opening(const struct inode *inode, uint32_t flags)
{
	bool changes = (flags & O_ACCMODE) != O_RDONLY || flags & O_TRUNC;

	if (inode_is(inode, S_IFDIR))
		return changes || flags & O_CREAT ? -EISDIR : 0;
	if (flags & O_DIRECTORY)
		return -ENOTDIR;
	if (!ops_for(inode, flags))
		return inode_is(inode, S_IFLNK) ? -ELOOP : -ENXIO;
	return changes && inode->runners ? -ETXTBSY : 0;
}

int file_open(struct inode *inode, uint32_t flags, struct file **result)
{
	uint32_t access = flags & O_PATH ? O_ACCMODE : flags & O_ACCMODE;
	int error = check_opening(inode, flags);

	if (error)
		return error;
	if (!files_may_take_more(file_cache.objects >= frames_total * FILES_PER_FRAME))
		return -ENFILE;
	struct file *file = slab_alloc(&file_cache);
	if (!file)
		return -ENOMEM;
	*file = (struct file){ .ops = ops_for(inode, flags),
			       .inode = inode,
			       .references = 1,
			       .flags = flags & ~OPENING_FLAGS,
			       .readable = access == O_RDONLY || access == O_RDWR,
			       .writable = access == O_WRONLY || access == O_RDWR };

	if (flags & O_TRUNC && inode_is(inode, S_IFREG) && inode->ops->resize)
		error = inode_resize(inode, 0);
	if (!error && file->ops->open)
		error = file->ops->open(file);
	if (error) {
		slab_free(&file_cache, file);
		return error;
	}
	inode_get(inode)->writers += file->writable;
	*result = file;
	return 0;
}

void file_put(struct file *file)
{
	if (--file->references > 0)
		return;
	hooks_for_each (hooks, close)
		hooks->close(file->inode, file);
	if (file->ops->close)
		file->ops->close(file);
	file->inode->writers -= file->writable;
	inode_put(file->inode);
	slab_free(&file_cache, file);
}

static int run(file_mover *operation, struct file *file, struct transfer *transfer)
{
	if (!operation)
		return inode_is(file->inode, S_IFDIR) ? -EISDIR : -EINVAL;
	if (transfer->offset > (uint64_t)INT64_MAX - transfer->left)
		return -EINVAL;

	int error = transfer->left ? operation(file, transfer) : 0;
	return transfer->done ? (int)transfer->done : error;
}

int file_read(struct file *file, struct transfer *transfer)
{
	return file->readable ? run(file->ops->read, file, transfer) : -EBADF;
}

int file_write(struct file *file, struct transfer *transfer)
{
	struct inode *inode = file->inode;
	int result = file->writable ? run(file->ops->write, file, transfer) : -EBADF;
	bool durable = result > 0 && file->flags & O_DSYNC && inode->ops->sync;
	int error = durable ? inode_sync(inode, 0, UINT32_MAX) : 0;

	return error ? error : result;
}

int file_advance(file_mover *mover, struct file *file, struct transfer *transfer)
{
	if (file->ops->stream)
		return mover(file, transfer);

	/* Without the lock, processes that share a log would write over each other's lines. */
	int result = mutex_lock_killable(&file->offset_lock);
	if (result)
		return result;
	transfer->offset = file->offset;
	result = mover(file, transfer);
	if (result > 0)
		file->offset = transfer->offset;
	mutex_unlock(&file->offset_lock);
	return result;
}

int64_t file_seek(struct file *file, int64_t offset, uint32_t whence)
{
	uint64_t size = file->inode->object.size;
	uint64_t target = offset; /* unsigned, so that a sum may wrap */

	if (whence > SEEK_HOLE)
		return -EINVAL;
	if (file->ops->stream)
		return -ESPIPE;
	if (whence >= SEEK_DATA && target >= size)
		return -ENXIO;

	if (whence == SEEK_CUR)
		target += file->offset;
	else if (whence == SEEK_END)
		target += size;
	else if (whence == SEEK_HOLE) /* holes need not be shown: the end is the only one */
		target = size;
	if (target > INT64_MAX)
		return -EINVAL;
	file->offset = target;
	return (int64_t)target;
}

int file_map(struct file *file, bool shared, struct object **result)
{
	if (!file->readable)
		return file->flags & O_PATH ? -EBADF : -EACCES;
	return file->ops->map ? file->ops->map(file, shared, result) : -ENODEV;
}

unsigned file_poll(struct file *file)
{
	unsigned ready = file->ops->poll ? file->ops->poll(file) : POLLIN | POLLOUT;

	return ready | (ready & POLLIN ? POLLRDNORM : 0) | (ready & POLLOUT ? POLLWRNORM : 0);
}

/* All who poll share one channel: there are seldom more than one or two. */
int file_wait_for_any(uint64_t deadline_ns)
{
	pollers++;
	int error = signal_sleep_until(&pollers, deadline_ns);
	pollers--;
	return error;
}

void file_wake_pollers(void)
{
	file_changes++;
	if (pollers)
		wake_up(&pollers);
}
