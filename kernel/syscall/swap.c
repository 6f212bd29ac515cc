/* swapon and swapoff. Only whole disks can be swap, not files. */
#include "kernel/fs/device.h"
#include "kernel/fs/path.h"
#include "kernel/syscall/files.h"
#include "kernel/syscall/syscall.h"
#include "mm/swap/swapon.h"

#define SWAP_FLAG_PRIORITY 0x7FFF
#define SWAP_FLAG_PREFER   0x8000  /* the priority is given */
#define SWAP_FLAG_DISCARD  0x70000 /* advice for solid-state disks, which is ignored */

static int disk_named(uaddr_t name, struct disk **disk)
{
	struct inode *inode;
	int error = user_path_lookup(AT_FDCWD, name, 0, &inode);

	if (error)
		return error;
	*disk = device_disk(inode);
	inode_put(inode);
	return *disk ? 0 : -EINVAL;
}

SYSCALL(87, swapon, uaddr_t name, uint32_t flags)
{
	struct disk *disk;

	if (flags & ~(SWAP_FLAG_PRIORITY | SWAP_FLAG_PREFER | SWAP_FLAG_DISCARD))
		return -EINVAL;

	int error = disk_named(name, &disk);
	if (error)
		return error;
	if (disk == disk_at(ROOT_DISK))
		return -EBUSY;
	return swap_on(disk, flags & SWAP_FLAG_PREFER ? (int)(flags & SWAP_FLAG_PRIORITY)
						      : SWAP_DEFAULT_PRIORITY);
}

SYSCALL(115, swapoff, uaddr_t name)
{
	struct disk *disk;
	int error = disk_named(name, &disk);

	return error ? error : swap_off(disk);
}
