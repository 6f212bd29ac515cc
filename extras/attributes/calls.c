/* The calls that set a file's permissions, owner and times. These are kept, but not enforced. */
#include "kernel/syscall/files.h"
#include "lib/clock.h"

#define LOOKUP_FLAGS (AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)
#define SAME_OWNER   UINT32_MAX

/* In place of a time's nanoseconds. */
#define UTIME_NOW  0x3FFFFFFF
#define UTIME_OMIT 0x3FFFFFFE

/* The functions named set_ take over the reference to the inode, and end with this. */
static int finish(struct inode *inode)
{
	inode_changed(inode);
	inode_put(inode);
	return 0;
}

static int set_permissions(struct inode *inode, uint32_t mode)
{
	inode->mode = (inode->mode & S_IFMT) | (mode & MODE_PERMISSIONS);
	return finish(inode);
}

SYSCALL(306, fchmodat, int directory, uaddr_t name, uint32_t mode)
{
	struct inode *inode;
	int error = user_path_lookup(directory, name, 0, &inode);

	return error ? error : set_permissions(inode, mode);
}

SYSCALL(15, chmod, uaddr_t name, uint32_t mode)
{
	return sys_fchmodat(AT_FDCWD, name, mode);
}

SYSCALL(94, fchmod, int fd, uint32_t mode)
{
	struct inode *inode;
	int error = descriptor_inode(fd, &inode);

	return error ? error : set_permissions(inode, mode);
}

static int set_owner(struct inode *inode, uint32_t user, uint32_t group)
{
	if (user != SAME_OWNER)
		inode->user = user;
	if (group != SAME_OWNER)
		inode->group = group;
	return finish(inode);
}

SYSCALL(298, fchownat, int directory, uaddr_t name, uint32_t user, uint32_t group, uint32_t flags)
{
	struct inode *inode;
	int error =
		flags & ~LOOKUP_FLAGS ? -EINVAL : user_path_lookup(directory, name, flags, &inode);

	return error ? error : set_owner(inode, user, group);
}

SYSCALL(212, chown32, uaddr_t name, uint32_t user, uint32_t group)
{
	return sys_fchownat(AT_FDCWD, name, user, group, 0);
}

SYSCALL(198, lchown32, uaddr_t name, uint32_t user, uint32_t group)
{
	return sys_fchownat(AT_FDCWD, name, user, group, AT_SYMLINK_NOFOLLOW);
}

SYSCALL(207, fchown32, int fd, uint32_t user, uint32_t group)
{
	struct inode *inode;
	int error = descriptor_inode(fd, &inode);

	return error ? error : set_owner(inode, user, group);
}

static bool is_valid_time(const struct timespec64 *time)
{
	return (uint32_t)time->nanoseconds < NS_PER_SECOND || time->nanoseconds == UTIME_NOW ||
	       time->nanoseconds == UTIME_OMIT;
}

static void stamp(int32_t *field, const struct timespec64 *time)
{
	if (!time || time->nanoseconds == UTIME_NOW)
		*field = (int32_t)(clock_date_ns() / NS_PER_SECOND);
	else if (time->nanoseconds != UTIME_OMIT)
		*field = (int32_t)CLAMP(time->seconds, INT32_MIN, INT32_MAX);
}

/* `times` are of the last access and the last change to the contents, or NULL for now. */
static int touch(int directory, uaddr_t name, const struct timespec64 *times, uint32_t flags)
{
	struct inode *inode;

	if (flags & ~LOOKUP_FLAGS || (times && !(is_valid_time(times) && is_valid_time(times + 1))))
		return -EINVAL;
	int error = name || directory == AT_FDCWD ? user_path_lookup(directory, name, flags, &inode)
						  : descriptor_inode(directory, &inode);
	if (error)
		return error;
	stamp(&inode->access_time, times);
	stamp(&inode->modify_time, times ? times + 1 : NULL);
	return finish(inode);
}

SYSCALL(412, utimensat_time64, int directory, uaddr_t name, uaddr_t user_times, uint32_t flags)
{
	struct timespec64 times[2];

	if (user_times && copy_from_user(times, user_times, sizeof times) < 0)
		return -EFAULT;
	return touch(directory, name, user_times ? times : NULL, flags);
}

SYSCALL(320, utimensat, int directory, uaddr_t name, uaddr_t user_times, uint32_t flags)
{
	struct timespec32 narrow[2];

	if (!user_times)
		return touch(directory, name, NULL, flags);
	if (copy_from_user(narrow, user_times, sizeof narrow) < 0)
		return -EFAULT;
	struct timespec64 times[2] = { { narrow[0].seconds, narrow[0].nanoseconds, 0 },
				       { narrow[1].seconds, narrow[1].nanoseconds, 0 } };
	return touch(directory, name, times, flags);
}
