/* /dev. A device is defined beside its code, and the linker gathers them into the directory. */
#pragma once

#include "kernel/fs/file.h"
#include "lib/table.h"

struct device {
	const char *name;
	uint16_t kind;              /* S_IFCHR or S_IFBLK, or S_IFLNK for a link to `target` */
	uint32_t number;            /* as Linux has it */
	const struct file_ops *ops; /* of a character device */
	const char *target;
};

#define CHARACTER_DEVICE(device_name, major, minor, file_ops)                                      \
	static const struct device device_name##_device = { #device_name, S_IFCHR,                 \
							    DEVICE(major, minor), &(file_ops),     \
							    NULL };                                \
	TABLE_ADD(devices, device_name##_device)

/* The operations of a character device, or NULL if there is no such device. */
const struct file_ops *device_ops(uint32_t number);

/* The disk that an inode such as /dev/hdb stands for, or NULL. */
struct disk *device_disk(const struct inode *inode);
