/*
 * Inodes: what a file is, whichever file system holds it. A file system embeds an inode in its own
 * structure and supplies the operations. Whoever keeps a pointer holds a reference.
 */
#pragma once

#include "lib/mutex.h"
#include "mm/space/object.h"

#define NAME_MAX 255
#define PATH_MAX 4096 /* with the NUL */

/* The kinds of file, in a mode. ext2 and stat(2) use the same numbers. */
#define S_IFMT   0170000
#define S_IFSOCK 0140000
#define S_IFLNK  0120000
#define S_IFREG  0100000
#define S_IFBLK  0060000
#define S_IFDIR  0040000
#define S_IFCHR  0020000
#define S_IFIFO  0010000

#define MODE_PERMISSIONS 07777
#define MODE_EXECUTABLE  00111

#define DEVICE(major, minor) ((major) << 8 | (minor))

struct inode;

struct directory_entry {
	uint32_t number;
	uint16_t kind; /* S_IFREG and so on, or 0 if unknown */
	char name[NAME_MAX + 1];
};

struct volume_usage {
	uint32_t magic, block_size, blocks, free_blocks, inodes, free_inodes;
};

/*
 * All may sleep, none touches user memory, and any that does not apply may be NULL. Those that take
 * a directory, but for `list`, run under names_lock. A result comes with a reference.
 */
struct inode_ops {
	/* Finds a name, which is never "." or "..". */
	int (*lookup)(struct inode *directory, const char *name, struct inode **result);

	/* Gives the entry at or after *position and moves past it. Returns 1, or 0 at the end. */
	int (*list)(struct inode *directory, uint32_t *position, struct directory_entry *entry);

	/* Copies at most `size` bytes of a symbolic link, with no NUL, and returns how many. */
	int (*read_link)(struct inode *inode, char *target, size_t size);

	/* The last reference has gone. */
	void (*release)(struct inode *inode);

	/* The rest are for file systems that can be changed. The caller has checked the names. */
	int (*create)(struct inode *directory, const char *name, uint16_t mode, uint32_t device,
		      const char *link_target, struct inode **result);
	int (*link)(struct inode *directory, const char *name, struct inode *inode);
	int (*unlink)(struct inode *directory, const char *name, struct inode *inode);
	int (*rename)(struct inode *from, const char *old_name, struct inode *inode,
		      struct inode *to, const char *new_name, struct inode *replaced);
	int (*sync)(struct inode *inode);
	void (*usage)(struct volume_usage *usage);

	/* Sets a regular file's size, and frees any space past it. Under the inode's lock. */
	int (*resize)(struct inode *inode, uint64_t size);

	/* Finds space for some bytes of a held page, before they are changed. */
	int (*allocate)(struct inode *inode, struct page *page, uint64_t offset, uint32_t size);
};

struct inode {
	struct object object; /* its size and, if object.ops is set, its pages */
	const struct inode_ops *ops;
	const struct file_ops *file_ops; /* of a regular file */
	uint32_t references;
	uint32_t volume, number; /* st_dev and st_ino */
	uint16_t mode, links;
	uint32_t user, group;
	uint32_t device;  /* the one that a device file stands for */
	uint32_t sectors; /* that it takes on the disk */
	int32_t access_time, modify_time, change_time;

	/* A file system starts these at zero. */
	bool dirty;                /* the fields above have changed */
	struct mutex lock;         /* one write or resize at a time; a page fault never takes it */
	struct inode *home;        /* while it is in use: the directory in which it was found */
	struct pipe *pipe;         /* while a FIFO is open */
	uint32_t runners, writers; /* processes that run it, or open files that may write it */
};

static inline bool inode_is(const struct inode *inode, uint16_t kind)
{
	return (inode->mode & S_IFMT) == kind;
}

static inline struct inode *inode_get(struct inode *inode)
{
	inode->references++;
	return inode;
}

/* The size and the free space of the inode's file system, if it has such things. */
static inline struct volume_usage inode_usage(const struct inode *inode)
{
	struct volume_usage usage = { .block_size = PAGE_SIZE };

	if (inode->ops->usage)
		inode->ops->usage(&usage);
	return usage;
}

/* Drops a reference. NULL is ignored. May sleep. */
void inode_put(struct inode *inode);

/* Records the directory in which the inode lies. May sleep. */
void inode_set_home(struct inode *inode, struct inode *directory);

/* Stamps a change to the inode alone, or to its contents too. */
void inode_changed(struct inode *inode);
void inode_modified(struct inode *inode);

/* The `get` and `put` of an inode's object: a mapping is a reference. */
void inode_object_get(struct object *object);
void inode_object_put(struct object *object);

/* The file whose pages these are, or NULL if they are shared memory. */
struct inode *inode_of(struct object *object);

/*
 * Reads from a file with pages (object.ops is set) into the kernel's memory. Returns the number of
 * bytes, which is short at the end of the file, or an error. May sleep.
 */
int inode_read(struct inode *inode, uint64_t offset, void *buffer, uint32_t size);

/* Truncates or extends a regular file. May sleep. */
int inode_resize(struct inode *inode, uint64_t size);

/* Makes the pages in [first, end) durable, with all that leads to them. */
int inode_sync(struct inode *inode, uint32_t first, uint32_t end);

/* Sets up an inode that lies in no directory, such as a pipe's, with one reference. */
void inode_init_nameless(struct inode *inode, const struct inode_ops *ops, uint32_t volume,
			 uint16_t mode);
