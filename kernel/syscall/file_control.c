/* The calls on descriptors themselves: closing, copying, pipes and flags. */
#include "kernel/fs/pipe.h"
#include "kernel/hooks.h"
#include "kernel/process/process.h"
#include "kernel/syscall/syscall.h"

/* clang-format off */
enum { F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_DUPFD_CLOEXEC = 1030, F_GETPIPE_SZ = 1032 };
/* clang-format on */

#define FD_CLOEXEC          1
#define CLOSE_RANGE_CLOEXEC 4
#define CHANGEABLE_FLAGS    (O_APPEND | O_NONBLOCK)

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

static int ask_the_hooks(struct file *file, uint32_t command, uint32_t argument)
{
	int result = -EINVAL;

	hooks_for_each (hooks, fcntl)
		result = result == -EINVAL ? hooks->fcntl(file, command, argument) : result;
	return result;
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
	case F_GETPIPE_SZ:
		return file->ops == &pipe_ops ? (int)(PIPE_FRAMES * PAGE_SIZE) : -EBADF;
	default:
		return ask_the_hooks(file, command, argument);
	}
}

SYSCALL(55, fcntl, int fd, uint32_t command, uint32_t argument)
{
	return sys_fcntl64(fd, command, argument);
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
