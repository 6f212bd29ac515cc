/* What the file calls share: finding the file that a path or a descriptor names. */
#pragma once

#include "kernel/fs/descriptor.h"
#include "kernel/syscall/syscall.h"

#define AT_FDCWD            (-100)
#define AT_SYMLINK_NOFOLLOW 0x0100
#define AT_REMOVEDIR        0x0200
#define AT_EACCESS          0x0200
#define AT_SYMLINK_FOLLOW   0x0400
#define AT_NO_AUTOMOUNT     0x0800
#define AT_EMPTY_PATH       0x1000

/* Gives a reference to the file, heeding AT_SYMLINK_NOFOLLOW and AT_EMPTY_PATH. */
int user_path_lookup(int directory, uaddr_t text, uint32_t flags, struct inode **result);

/* Gives a reference to an open file's inode, or returns -EBADF. */
int descriptor_inode(int descriptor, struct inode **result);

static inline int64_t join_halves(uint32_t low, uint32_t high)
{
	return (int64_t)((uint64_t)high << 32 | low);
}
