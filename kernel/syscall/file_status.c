/* The calls that read what an inode or a file system says of itself. */
#include "kernel/syscall/files.h"
#include "mm/alloc/kmalloc.h"

#define STATX_BASIC_STATS 0x7FF
#define STATX_RESERVED    0x80000000
#define AT_STATX_SYNC     0x6000
#define STAT_FLAGS        (AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT | AT_EMPTY_PATH | AT_STATX_SYNC)
#define X_OK              1
#define ACCESS_MODES      7

/* A device's number: 12 bits of major between the low 8 and the high 12 of the minor. */
#define MAJOR(device) ((device) >> 8 & 0xFFF)
#define MINOR(device) (((device)&0xFF) | ((device) >> 12 & 0xFFF00))

struct stat64 {
	uint64_t volume;
	uint32_t padding, short_number, mode, links, user, group;
	uint64_t device;
	uint32_t padding_too;
	uint64_t size;
	uint32_t block_size;
	uint64_t sectors;
	struct timespec32 access_time, modify_time, change_time;
	uint64_t number;
};

struct statx {
	uint32_t mask, block_size;
	uint64_t attributes;
	uint32_t links, user, group, mode;
	uint64_t number, size, sectors, attributes_mask;
	struct timespec64 access_time, birth_time, change_time, modify_time;
	uint32_t device_major, device_minor, volume_major, volume_minor;
	uint64_t spare[14];
};

struct statfs64 {
	uint32_t magic, block_size;
	uint64_t blocks, free_blocks, available_blocks, inodes, free_inodes, identity;
	uint32_t name_max, fragment_size, flags, spare[4];
};

struct statfs {
	uint32_t magic, block_size, blocks, free_blocks, available_blocks, inodes, free_inodes;
	uint32_t identity[2], name_max, fragment_size, flags, spare[4];
};

/* The functions named give_ take over the reference to the inode. */

static int give_stat(struct inode *inode, uaddr_t buffer)
{
	struct stat64 status = { .volume = inode->volume,
				 .short_number = inode->number,
				 .mode = inode->mode,
				 .links = inode->links,
				 .user = inode->user,
				 .group = inode->group,
				 .device = inode->device,
				 .size = inode->object.size,
				 .block_size = PAGE_SIZE,
				 .sectors = inode->sectors,
				 .access_time.seconds = inode->access_time,
				 .modify_time.seconds = inode->modify_time,
				 .change_time.seconds = inode->change_time,
				 .number = inode->number };

	inode_put(inode);
	return copy_to_user(buffer, &status, sizeof status);
}

SYSCALL(300, fstatat64, int directory, uaddr_t name, uaddr_t buffer, uint32_t flags)
{
	struct inode *inode;
	int error =
		flags & ~STAT_FLAGS ? -EINVAL : user_path_lookup(directory, name, flags, &inode);

	return error ? error : give_stat(inode, buffer);
}

SYSCALL(195, stat64, uaddr_t name, uaddr_t buffer)
{
	return sys_fstatat64(AT_FDCWD, name, buffer, 0);
}

SYSCALL(196, lstat64, uaddr_t name, uaddr_t buffer)
{
	return sys_fstatat64(AT_FDCWD, name, buffer, AT_SYMLINK_NOFOLLOW);
}

SYSCALL(197, fstat64, int fd, uaddr_t buffer)
{
	struct inode *inode;
	int error = descriptor_inode(fd, &inode);

	return error ? error : give_stat(inode, buffer);
}

SYSCALL(383, statx, int directory, uaddr_t name, uint32_t flags, uint32_t mask, uaddr_t buffer)
{
	struct inode *inode;

	if (flags & ~STAT_FLAGS || mask & STATX_RESERVED)
		return -EINVAL;
	int error = user_path_lookup(directory, name, flags, &inode);
	if (error)
		return error;
	struct statx status = { .mask = STATX_BASIC_STATS,
				.block_size = PAGE_SIZE,
				.links = inode->links,
				.user = inode->user,
				.group = inode->group,
				.mode = inode->mode,
				.number = inode->number,
				.size = inode->object.size,
				.sectors = inode->sectors,
				.access_time.seconds = inode->access_time,
				.change_time.seconds = inode->change_time,
				.modify_time.seconds = inode->modify_time,
				.device_major = MAJOR(inode->device),
				.device_minor = MINOR(inode->device),
				.volume_major = MAJOR(inode->volume),
				.volume_minor = MINOR(inode->volume) };
	inode_put(inode);
	return copy_to_user(buffer, &status, sizeof status);
}

/* `size` tells which of the two layouts the caller has. */
static int give_usage(struct inode *inode, uaddr_t buffer, size_t size)
{
	struct volume_usage usage = inode_usage(inode);

	inode_put(inode);
#define USAGE_FIELDS                                                                               \
	usage.magic, usage.block_size, usage.blocks, usage.free_blocks, usage.free_blocks,         \
		usage.inodes, usage.free_inodes, .name_max = NAME_MAX,                             \
						 .fragment_size = usage.block_size
	if (size == sizeof(struct statfs))
		return copy_to_user(buffer, &(struct statfs){ USAGE_FIELDS }, size);
	return copy_to_user(buffer, &(struct statfs64){ USAGE_FIELDS }, size);
}

static int usage_at(uaddr_t name, uaddr_t buffer, size_t size)
{
	struct inode *inode;
	int error = user_path_lookup(AT_FDCWD, name, 0, &inode);

	return error ? error : give_usage(inode, buffer, size);
}

static int usage_of(int fd, uaddr_t buffer, size_t size)
{
	struct inode *inode;
	int error = descriptor_inode(fd, &inode);

	return error ? error : give_usage(inode, buffer, size);
}

SYSCALL(99, statfs, uaddr_t name, uaddr_t buffer)
{
	return usage_at(name, buffer, sizeof(struct statfs));
}

SYSCALL(100, fstatfs, int fd, uaddr_t buffer)
{
	return usage_of(fd, buffer, sizeof(struct statfs));
}

SYSCALL(268, statfs64, uaddr_t name, size_t size, uaddr_t buffer)
{
	return size == sizeof(struct statfs64) ? usage_at(name, buffer, size) : -EINVAL;
}

SYSCALL(269, fstatfs64, int fd, size_t size, uaddr_t buffer)
{
	return size == sizeof(struct statfs64) ? usage_of(fd, buffer, size) : -EINVAL;
}

/* Everyone is root, who is refused only the running of a file that nobody may run. */
SYSCALL(439, faccessat2, int directory, uaddr_t name, uint32_t mode, uint32_t flags)
{
	struct inode *inode;

	if (mode & ~ACCESS_MODES || flags & ~(AT_EACCESS | AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH))
		return -EINVAL;
	int error = user_path_lookup(directory, name, flags, &inode);
	if (error)
		return error;
	if (mode & X_OK && !inode_is(inode, S_IFDIR) && !(inode->mode & MODE_EXECUTABLE))
		error = -EACCES;
	inode_put(inode);
	return error;
}

SYSCALL(307, faccessat, int directory, uaddr_t name, uint32_t mode)
{
	return sys_faccessat2(directory, name, mode, 0);
}

SYSCALL(33, access, uaddr_t name, uint32_t mode)
{
	return sys_faccessat2(AT_FDCWD, name, mode, 0);
}

static int copy_link(struct inode *inode, uaddr_t buffer, size_t size)
{
	char *target = kmalloc(PATH_MAX);
	int length = target ? inode->ops->read_link(inode, target, PATH_MAX) : -ENOMEM;

	if (length > 0) {
		length = (int)MIN((size_t)length, size);
		if (copy_to_user(buffer, target, length) < 0)
			length = -EFAULT;
	}
	kfree(target, PATH_MAX);
	return length;
}

SYSCALL(305, readlinkat, int directory, uaddr_t name, uaddr_t buffer, int size)
{
	struct inode *inode;

	if (size <= 0)
		return -EINVAL;
	int result = user_path_lookup(directory, name, AT_SYMLINK_NOFOLLOW, &inode);
	if (result)
		return result;
	result = inode_is(inode, S_IFLNK) ? copy_link(inode, buffer, size) : -EINVAL;
	inode_put(inode);
	return result;
}

SYSCALL(85, readlink, uaddr_t name, uaddr_t buffer, int size)
{
	return sys_readlinkat(AT_FDCWD, name, buffer, size);
}
