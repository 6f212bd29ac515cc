/* Advisory locks on files, by fcntl and flock. */
#include "extras/locks/record_lock.h"
#include "kernel/hooks.h"
#include "kernel/process/process.h"
#include "kernel/syscall/syscall.h"
#include "lib/plug.h"

/* clang-format off */
enum { F_GETLK = 5, F_SETLK, F_SETLKW, F_GETLK64 = 12, F_SETLK64, F_SETLKW64 };
enum { LOCK_SH = 1, LOCK_EX = 2, LOCK_NB = 4, LOCK_UN = 8 };
/* clang-format on */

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

static int lock_control(struct file *file, uint32_t command, uint32_t argument)
{
	switch (command) {
	case F_GETLK ... F_SETLKW:
		return lock_range32(file, command, argument);
	case F_GETLK64 ... F_SETLKW64:
		return lock_range64(file, command - F_GETLK64 + F_GETLK, argument);
	default:
		return -EINVAL;
	}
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

PLUG_IN(locks)
{
	static struct hooks hooks = { .close = record_lock_release, .fcntl = lock_control };

	list_append(&all_hooks, &hooks.link);
}
