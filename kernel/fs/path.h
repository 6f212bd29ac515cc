/* From paths to inodes, and back. Paths here are in the kernel's memory. All of this may sleep. */
#pragma once

#include "kernel/fs/inode.h"
#include "lib/table.h"

/* A file system that appears as /name. */
struct mount {
	const char *name;
	struct inode *root; /* static, with one reference that is never dropped */
};

#define MOUNT(mount_name, root_inode)                                                              \
	static const struct mount root_inode##_mount = { mount_name, &(root_inode) };              \
	TABLE_ADD(mounts, root_inode##_mount)

#define ROOT_DISK 0 /* its place: the primary master */

extern struct inode *root_directory;

/* Held while names are looked up or changed, and never while user memory is touched. */
extern struct mutex names_lock;

/*
 * Finds a file, and gives a reference to it. A relative path begins at `start`, or if that is NULL
 * at the working directory. `follow` says whether to follow a symbolic link at the very end.
 */
int path_lookup(struct inode *start, const char *path, bool follow, struct inode **result);

/*
 * Writes a path of the file, with a NUL, and returns its length; -ENOENT if it has been deleted or
 * never had a name, -ERANGE if there is no room. It takes no lock.
 */
int path_of(struct inode *inode, char *path, size_t size);

/* Where a path leads. */
struct place {
	struct inode *directory;
	char name[NAME_MAX + 1]; /* the last one, which is "." for the root */
	bool slash;              /* the path ended with one */
	struct inode *inode;     /* NULL if the directory lacks the name */
};

/* As path_lookup, but the last name may be missing. Under names_lock. */
int path_walk(struct inode *start, const char *path, bool follow, struct place *place);

/* Drops the references that a successful path_walk gave. */
void place_release(struct place *place);

/* Returns 0 if the place holds a file that its path can mean; else -ENOENT or -ENOTDIR. */
int place_check(const struct place *place);
