/* Starting and stopping the file system. */
#include "kernel/fs/ext2/ext2.h"
#include "kernel/fs/path.h"
#include "kernel/fs/terminal.h"
#include "kernel/main.h"

int fs_start(void)
{
	struct disk *disk = disk_at(ROOT_DISK);

	terminal_start();
	if (disk)
		return ext2_mount(disk, &root_directory);
	log_notice("there is no root disk: the first IDE disk must hold an ext2 file system");
	return -ENODEV;
}

void fs_stop(void)
{
	ext2_unmount();
	object_discard(&root_directory->object, 0, UINT32_MAX);
}
