/* The calls on descriptors themselves: closing, copying, pipes, flags and locks. */
#include "kernel/fs/memfd.h"
#include "kernel/fs/pipe.h"
#include "kernel/fs/record_lock.h"
#include "kernel/process/process.h"
#include "kernel/syscall/syscall.h"

/* clang-format off */
enum {
	F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK, F_SETLKW,
	F_GETLK64 = 12, F_SETLK64, F_SETLKW64, F_DUPFD_CLOEXEC = 1030, F_GETPIPE_SZ = 1032
};
enum { LOCK_SH = 1, LOCK_EX = 2, LOCK_NB = 4, LOCK_UN = 8 };
/* clang-format on */

#define FD_CLOEXEC          1
#define MFD_CLOEXEC         1
#define MFD_NAME_SIZE       250
#define CLOSE_RANGE_CLOEXEC 4
#define CHANGEABLE_FLAGS    (O_APPEND | O_NONBLOCK)

/* fcntl's locks end here. flock's lie just beyond, so that the two kinds never meet. */
#define LAST_OFFSET ((uint64_t)INT64_MAX)

struct flock {
	int16_t kind, whence;
	int32_t start, length;
	int pid;
};

struct flock64 {
	int16_t kind, whence;
	int64_t start, length;
	int pid;
};

SYSCALL(6, close, int fd)
{
	return descriptor_close(fd);
}

SYSCALL(436, close_range, uint32_t first, uint32_t last, uint32_t flags)
{
	if (first > last || flags & ~CLOSE_RANGE_CLOEXEC)
		return -EINVAL;
	for (uint32_t fd = first; fd <= last && fd < DESCRIPTORS_MAX; fd++) {
		if (!flags)
			descriptor_close((int)fd);
		else if (descriptor_file((int)fd))
			descriptor_set_close_on_exec((int)fd, true);
	}
	return 0;
}

SYSCALL(41, dup, int fd)
{
	struct file *file = descriptor_file(fd);

	return file ? descriptor_add(file_get(file), 0, false) : -EBADF;
}

SYSCALL(330, dup3, int fd, int copy, uint32_t flags)
{
	struct file *file = descriptor_file(fd);

	if (fd == copy || flags & ~O_CLOEXEC)
		return -EINVAL;
	return file ? descriptor_replace(copy, file_get(file), flags) : -EBADF;
}

SYSCALL(63, dup2, int fd, int copy)
{
	if (fd == copy)
		return descriptor_file(fd) ? fd : -EBADF;
	return sys_dup3(fd, copy, 0);
}

SYSCALL(331, pipe2, uaddr_t result, uint32_t flags)
{
	struct file *ends[2];
	int fds[2];

	if (flags & ~(O_CLOEXEC | O_NONBLOCK))
		return -EINVAL;
	int error = pipe_create(flags, ends);
	if (error)
		return error;
	fds[0] = descriptor_add(ends[0], 0, flags & O_CLOEXEC);
	fds[1] = descriptor_add(ends[1], 0, flags & O_CLOEXEC);
	error = MIN(fds[0], fds[1]);
	if (error >= 0)
		error = copy_to_user(result, fds, sizeof fds);
	if (error) {
		descriptor_close(fds[0]);
		descriptor_close(fds[1]);
	}
	return error;
}

SYSCALL(42, pipe, uaddr_t result)
{
	return sys_pipe2(result, 0);
}

/* The name is checked as Linux checks it, but not kept. */
SYSCALL(356, memfd_create, uaddr_t user_name, uint32_t flags)
{
	char name[MFD_NAME_SIZE];
	struct file *file;
	int length = copy_string_from_user(name, user_name, sizeof name);

	if (flags & ~MFD_CLOEXEC || length == -ENAMETOOLONG)
		return -EINVAL;
	int error = length < 0 ? length : memfd_create(&file);
	return error ? error : descriptor_add(file, 0, flags & MFD_CLOEXEC);
}

/* Works out which bytes a request means. A length of 0 is all that follow; below 0, before. */
static int parse_lock(const struct file *file, const struct flock64 *request,
		      struct record_lock *lock)
{
	int64_t base = request->whence == SEEK_CUR   ? (int64_t)file->offset
		       : request->whence == SEEK_END ? (int64_t)file->inode->object.size
						     : 0;
	int64_t from, to = LAST_OFFSET;

	if ((uint16_t)request->whence > SEEK_END || (uint16_t)request->kind > LOCK_NONE)
		return -EINVAL;
	if (__builtin_add_overflow(base, request->start, &from) ||
	    (request->length && __builtin_add_overflow(from, request->length, &to)))
		return -EOVERFLOW;
	if (from < 0 || to < 0)
		return -EINVAL;
	*lock = (struct record_lock){ .inode = file->inode,
				      .owner = &process_current()->files,
				      .pid = current_job->pid,
				      .kind = request->kind,
				      .start = MIN(from, to),
				      .end = MAX(from, to) };
	return 0;
}

/* `command` is F_GETLK, which answers in the request, F_SETLK or F_SETLKW. */
static int lock_range(struct file *file, uint32_t command, struct flock64 *request)
{
	struct record_lock lock;
	int error = parse_lock(file, request, &lock);

	if (error)
		return error;
	if (command != F_GETLK) {
		if (lock.kind != LOCK_NONE &&
		    !(lock.kind == LOCK_SHARED ? file->readable : file->writable))
			return -EBADF;
		return record_lock_set(&lock, command == F_SETLKW);
	}

	const struct record_lock *other = record_lock_conflict(&lock);
	request->kind = LOCK_NONE;
	if (other)
		*request = (struct flock64){
			.kind = other->kind,
			.start = (int64_t)other->start,
			.length = other->end == LAST_OFFSET ? 0
							    : (int64_t)(other->end - other->start),
			.pid = other->pid,
		};
	return 0;
}

static int lock_range64(struct file *file, uint32_t command, uaddr_t argument)
{
	struct flock64 request;
	int error = copy_from_user(&request, argument, sizeof request);

	if (!error)
		error = lock_range(file, command, &request);
	return error || command != F_GETLK ? error
					   : copy_to_user(argument, &request, sizeof request);
}

static int lock_range32(struct file *file, uint32_t command, uaddr_t argument)
{
	struct flock narrow;
	if (copy_from_user(&narrow, argument, sizeof narrow) < 0)
		return -EFAULT;

	struct flock64 wide = { narrow.kind, narrow.whence, narrow.start, narrow.length,
				narrow.pid };
	int error = lock_range(file, command, &wide);
	if (error || command != F_GETLK)
		return error;
	narrow = (struct flock){ wide.kind, wide.whence, (int32_t)wide.start, (int32_t)wide.length,
				 wide.pid };
	if (narrow.start != wide.start || narrow.length != wide.length)
		return -EOVERFLOW;
	return copy_to_user(argument, &narrow, sizeof narrow);
}

SYSCALL(221, fcntl64, int fd, uint32_t command, uint32_t argument)
{
	struct file *file = descriptor_file(fd);

	if (!file)
		return -EBADF;
	switch (command) {
	case F_DUPFD:
	case F_DUPFD_CLOEXEC:
		return descriptor_add(file_get(file), argument, command == F_DUPFD_CLOEXEC);
	case F_GETFD:
		return descriptor_closes_on_exec(fd) ? FD_CLOEXEC : 0;
	case F_SETFD:
		descriptor_set_close_on_exec(fd, argument & FD_CLOEXEC);
		return 0;
	case F_GETFL:
		return (int)(file->flags & INT32_MAX);
	case F_SETFL:
		file->flags = (file->flags & ~CHANGEABLE_FLAGS) | (argument & CHANGEABLE_FLAGS);
		return 0;
	case F_GETLK ... F_SETLKW:
		return lock_range32(file, command, argument);
	case F_GETLK64 ... F_SETLKW64:
		return lock_range64(file, command - F_GETLK64 + F_GETLK, argument);
	case F_GETPIPE_SZ:
		return file->ops == &pipe_ops ? (int)(PIPE_FRAMES * PAGE_SIZE) : -EBADF;
	default:
		return -EINVAL;
	}
}

SYSCALL(55, fcntl, int fd, uint32_t command, uint32_t argument)
{
	return sys_fcntl64(fd, command, argument);
}

SYSCALL(143, flock, int fd, uint32_t operation)
{
	struct file *file = descriptor_file(fd);
	uint32_t how = operation & ~LOCK_NB;

	if (how != LOCK_SH && how != LOCK_EX && how != LOCK_UN)
		return -EINVAL;
	if (!file)
		return -EBADF;
	struct record_lock lock = {
		.inode = file->inode,
		.owner = file,
		.kind = how == LOCK_UN   ? LOCK_NONE
			: how == LOCK_EX ? LOCK_EXCLUSIVE
					 : LOCK_SHARED,
		.start = LAST_OFFSET,
		.end = LAST_OFFSET + 1,
	};
	return record_lock_set(&lock, !(operation & LOCK_NB));
}

SYSCALL(54, ioctl, int fd, uint32_t request, uaddr_t argument)
{
	struct file *file = descriptor_file(fd);
	int number;

	if (!file)
		return -EBADF;
	if (request == FIOCLEX || request == FIONCLEX)
		return sys_fcntl64(fd, F_SETFD, request == FIOCLEX);
	if (request == FIONBIO) {
		if (copy_from_user(&number, argument, sizeof number) < 0)
			return -EFAULT;
		return sys_fcntl64(fd, F_SETFL,
				   (file->flags & O_APPEND) | (number ? O_NONBLOCK : 0));
	}
	if (request == FIONREAD && inode_is(file->inode, S_IFREG)) {
		number = (int)(file->inode->object.size - file->offset);
		return copy_to_user(argument, &number, sizeof number);
	}
	return file->ops->control ? file->ops->control(file, request, argument) : -ENOTTY;
}
