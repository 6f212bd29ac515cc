/* Open files. Descriptors that come from one open(2) share one of these. All calls may sleep. */
#pragma once

#include "kernel/fs/abi.h"
#include "kernel/fs/inode.h"
#include "kernel/fs/transfer.h"

struct file;

/* Any may be NULL. */
struct file_ops {
	int (*open)(struct file *file);
	void (*close)(struct file *file);

	/* They return 0 or an error. The caller reports transfer->done instead, if it is not 0. */
	int (*read)(struct file *file, struct transfer *transfer);
	int (*write)(struct file *file, struct transfer *transfer);

	/* The POLL bits that hold now. Whoever changes them calls file_wake_pollers. No sleep. */
	unsigned (*poll)(struct file *file);
	int (*control)(struct file *file, uint32_t request, uaddr_t argument);

	/* Gives the object behind a mapping, as file_map does. */
	int (*map)(struct file *file, bool shared, struct object **result);

	/* The bytes of memory and swap that this file keeps in use. No sleep. */
	uint64_t (*bytes_held)(struct file *file);

	bool stream; /* it has no offsets */
};

struct file {
	const struct file_ops *ops;
	struct inode *inode;
	uint32_t references;
	uint32_t flags; /* O_APPEND and so on */
	bool readable, writable;
	uint64_t offset;
	struct mutex offset_lock;
	void *private; /* for `ops` */
};

/* Opens an inode, and takes a reference of its own to it. */
int file_open(struct inode *inode, uint32_t flags, struct file **result);

static inline struct file *file_get(struct file *file)
{
	file->references++;
	return file;
}

void file_put(struct file *file);

/* Return the number of bytes moved, or an error. They leave file->offset alone. */
int file_read(struct file *file, struct transfer *transfer);
int file_write(struct file *file, struct transfer *transfer);

/* Does one of those two at the file's own offset, and moves that on. */
typedef int file_mover(struct file *file, struct transfer *transfer);
int file_advance(file_mover *mover, struct file *file, struct transfer *transfer);

/*
 * For mmap. Gives the object to map, with a reference for the caller to drop (ops->put); or NULL,
 * for /dev/zero, which is to be mapped as if anonymous. Returns -ENODEV if the file cannot be
 * mapped and -EACCES if it is not open for reading. The caller checks `writable`.
 */
int file_map(struct file *file, bool shared, struct object **result);

/* Moves the offset as lseek(2) does. Returns the new one, or an error. */
int64_t file_seek(struct file *file, int64_t offset, uint32_t whence);

/* Which of POLLIN and so on hold now. Does not sleep. */
unsigned file_poll(struct file *file);

/* Sleeps until some file's poll bits may have changed. Returns as signal_sleep_until does. */
int file_wait_for_any(uint64_t deadline_ns);
void file_wake_pollers(void);
extern uint32_t file_changes; /* counts those calls */

/* For regular files whose contents are in the page cache, for FIFOs, and for the terminal. */
extern const struct file_ops contents_ops, pipe_ops, terminal_ops;
