/* The calls that move a file's bytes, set its length, and make it durable. */
#include "kernel/fs/contents.h"
#include "kernel/fs/path.h"
#include "kernel/syscall/files.h"
#include "lib/string.h"

#define FADVISE_LAST 5
#define SENDFILE_MAX (1 * MIB) /* in one call, so that signals are not kept waiting */

struct dirent64 {
	uint64_t number;
	int64_t next;
	uint16_t length;
	uint8_t type; /* the kind of file, shifted down */
	char name[NAME_MAX + 1 + sizeof(uint64_t)];
};

#define DIRENT_TYPE_SHIFT 12

/* Reads or writes a buffer, or a vector of `size` buffers, at *offset or else at the file's own. */
static int move(file_mover *mover, int fd, uaddr_t buffer, size_t size, bool is_vector,
		const int64_t *offset)
{
	struct file *file = descriptor_file(fd);

	if (offset && *offset < 0)
		return -EINVAL;
	if (!file)
		return -EBADF;
	if (offset && file->ops->stream)
		return -ESPIPE;
	if (!is_vector && !is_user_range(buffer, size))
		return -EFAULT;

	struct transfer transfer = transfer_user(buffer, size, offset ? *offset : 0);
	int error = is_vector ? transfer_vector(&transfer, buffer, size, transfer.offset) : 0;
	if (error)
		return error;
	return offset ? mover(file, &transfer) : file_advance(mover, file, &transfer);
}

SYSCALL(3, read, int fd, uaddr_t buffer, size_t size)
{
	return move(file_read, fd, buffer, size, false, NULL);
}

SYSCALL(4, write, int fd, uaddr_t buffer, size_t size)
{
	return move(file_write, fd, buffer, size, false, NULL);
}

SYSCALL(145, readv, int fd, uaddr_t vector, size_t count)
{
	return move(file_read, fd, vector, count, true, NULL);
}

SYSCALL(146, writev, int fd, uaddr_t vector, size_t count)
{
	return move(file_write, fd, vector, count, true, NULL);
}

SYSCALL(180, pread64, int fd, uaddr_t buffer, size_t size, uint32_t low, uint32_t high)
{
	return move(file_read, fd, buffer, size, false, &(int64_t){ join_halves(low, high) });
}

SYSCALL(181, pwrite64, int fd, uaddr_t buffer, size_t size, uint32_t low, uint32_t high)
{
	return move(file_write, fd, buffer, size, false, &(int64_t){ join_halves(low, high) });
}

SYSCALL(333, preadv, int fd, uaddr_t vector, size_t count, uint32_t low, uint32_t high)
{
	return move(file_read, fd, vector, count, true, &(int64_t){ join_halves(low, high) });
}

SYSCALL(334, pwritev, int fd, uaddr_t vector, size_t count, uint32_t low, uint32_t high)
{
	return move(file_write, fd, vector, count, true, &(int64_t){ join_halves(low, high) });
}

SYSCALL(140, _llseek, int fd, uint32_t high, uint32_t low, uaddr_t result, uint32_t whence)
{
	struct file *file = descriptor_file(fd);
	if (!file)
		return -EBADF;

	uint64_t old = file->offset;
	int64_t offset = file_seek(file, join_halves(low, high), whence);
	if (offset < 0)
		return (int)offset;
	int error = copy_to_user(result, &offset, sizeof offset);
	if (error)
		file->offset = old;
	return error;
}

SYSCALL(19, lseek, int fd, int32_t distance, uint32_t whence)
{
	struct file *file = descriptor_file(fd);
	int64_t offset = file ? file_seek(file, distance, whence) : -EBADF;

	return offset > INT32_MAX ? -EOVERFLOW : (int)offset;
}

/* Copies from a file with pages, at *offset, straight out of the page cache. */
static int send(struct file *out, struct object *object, uint64_t *offset, uint32_t size)
{
	int sent = 0;

	while ((uint32_t)sent < size && *offset < object->size) {
		uint32_t at = *offset % PAGE_SIZE;
		uint32_t part = MIN(MIN(size - sent, PAGE_SIZE - at), object->size - *offset);
		struct page *page;
		int result = object_get_page(object, *offset >> PAGE_SHIFT, true, &page);
		if (result == 0) {
			struct transfer transfer =
				transfer_kernel((char *)page_data(page) + at, part, 0);
			result = file_advance(file_write, out, &transfer);
			page_release(page);
		}
		if (result <= 0)
			return sent ? sent : result;
		*offset += result;
		sent += result;
	}
	return sent;
}

/* `width` is the size of the caller's offset. */
static int send_file(int out_fd, int in_fd, uaddr_t user_offset, size_t width, size_t size)
{
	struct file *out = descriptor_file(out_fd), *in = descriptor_file(in_fd);
	uint64_t offset = 0;

	if (!out || !in || !out->writable || !in->readable)
		return -EBADF;
	if (in->ops != &contents_ops || in->inode == out->inode || out->flags & O_APPEND)
		return -EINVAL;
	size = MIN(size, SENDFILE_MAX);
	if (!user_offset)
		return send(out, &in->inode->object, &in->offset, size);

	if (copy_from_user(&offset, user_offset, width) < 0 ||
	    copy_to_user(user_offset, &offset, width) < 0)
		return -EFAULT;
	if (offset >> (width * 8 - 1))
		return -EINVAL;
	int sent = send(out, &in->inode->object, &offset, size);
	return copy_to_user(user_offset, &offset, width) < 0 ? -EFAULT : sent;
}

SYSCALL(187, sendfile, int out, int in, uaddr_t offset, size_t size)
{
	return send_file(out, in, offset, sizeof(int32_t), size);
}

SYSCALL(239, sendfile64, int out, int in, uaddr_t offset, size_t size)
{
	return send_file(out, in, offset, sizeof(int64_t), size);
}

/* Gives the caller the directory's next entry. Returns its length, 0 at the end, or an error. */
static int give_entry(struct file *file, uaddr_t buffer, size_t room)
{
	struct directory_entry entry;
	uint32_t position = MIN(file->offset, UINT32_MAX);
	int more = file->inode->ops->list(file->inode, &position, &entry);

	if (more <= 0)
		return more;
	size_t name_length = strlen(entry.name);
	struct dirent64 record = {
		.number = entry.number,
		.next = position,
		.length = ROUND_UP(offsetof(struct dirent64, name) + name_length + 1,
				   sizeof(uint64_t)),
		.type = entry.kind >> DIRENT_TYPE_SHIFT,
	};
	memcpy(record.name, entry.name, name_length);
	if (record.length > room)
		return -EINVAL;
	if (copy_to_user(buffer, &record, record.length) < 0)
		return -EFAULT;
	file->offset = position;
	return record.length;
}

SYSCALL(220, getdents64, int fd, uaddr_t buffer, size_t size)
{
	struct file *file = descriptor_file(fd);
	int done = 0, length;

	if (!file || file->flags & O_PATH)
		return -EBADF;
	if (!inode_is(file->inode, S_IFDIR))
		return -ENOTDIR;
	while ((length = give_entry(file, buffer + done, size - done)) > 0)
		done += length;
	return done ? done : length;
}

static int resize(struct inode *inode, int64_t size)
{
	if (size < 0)
		return -EINVAL;
	int error = (uint64_t)size > inode->object.size ? contents_check_limit(size) : 0;
	return error ? error : inode_resize(inode, size);
}

SYSCALL(194, ftruncate64, int fd, uint32_t low, uint32_t high)
{
	struct file *file = descriptor_file(fd);

	if (!file)
		return -EBADF;
	return file->writable ? resize(file->inode, join_halves(low, high)) : -EINVAL;
}

SYSCALL(93, ftruncate, int fd, int32_t size)
{
	return sys_ftruncate64(fd, size, size < 0 ? UINT32_MAX : 0);
}

SYSCALL(193, truncate64, uaddr_t name, uint32_t low, uint32_t high)
{
	struct inode *inode;
	int error = user_path_lookup(AT_FDCWD, name, 0, &inode);

	if (error)
		return error;
	error = resize(inode, join_halves(low, high));
	inode_put(inode);
	return error;
}

SYSCALL(92, truncate, uaddr_t name, int32_t size)
{
	return sys_truncate64(name, size, size < 0 ? UINT32_MAX : 0);
}

/* As on Linux's ext2. posix_fallocate then writes the blocks itself. */
SYSCALL(324, fallocate, int fd)
{
	return descriptor_file(fd) ? -EOPNOTSUPP : -EBADF;
}

SYSCALL(118, fsync, int fd)
{
	struct file *file = descriptor_file(fd);

	if (!file)
		return -EBADF;
	return file->inode->ops->sync && !file->ops->stream ? inode_sync(file->inode, 0, UINT32_MAX)
							    : -EINVAL;
}

SYSCALL(148, fdatasync, int fd)
{
	return sys_fsync(fd);
}

SYSCALL(36, sync, void)
{
	root_directory->ops->sync(NULL);
	return 0;
}

SYSCALL(344, syncfs, int fd)
{
	return descriptor_file(fd) ? root_directory->ops->sync(NULL) : -EBADF;
}

/* The advice is checked, but not followed: reading ahead finds its own pace. */
SYSCALL(272, fadvise64_64, int fd, uint32_t low, uint32_t high, uint32_t size_low,
	uint32_t size_high, uint32_t advice)
{
	struct file *file = descriptor_file(fd);

	if (!file)
		return -EBADF;
	if (file->ops->stream)
		return -ESPIPE;
	return advice > FADVISE_LAST || join_halves(size_low, size_high) < 0 ? -EINVAL : 0;
}
