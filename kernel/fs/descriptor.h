/* What a process has of the file system: descriptors, a working directory and a umask. */
#pragma once

#include "kernel/fs/file.h"

#define DESCRIPTORS_MAX 1024 /* the hard RLIMIT_NOFILE */

struct descriptor {
	struct file *file; /* NULL if not in use */
	bool close_on_exec;
};

/* A process embeds one. All zero is an empty one. */
struct files {
	struct descriptor *table;
	uint32_t capacity;
	struct inode *directory;
	uint16_t umask;
};

/* For init: the root directory, and the terminal as 0, 1 and 2. Returns 0 or -ENOMEM. */
int files_create(struct files *files);

/* Returns 0, or -ENOMEM with the child left empty. All four of these may sleep. */
int files_fork(struct files *child, const struct files *parent);
void files_exec(struct files *files);
void files_exit(struct files *files);

/* The rest work on the running process. */

/* The open file, or NULL. It lasts as long as the call does: no one else can close it. */
struct file *descriptor_file(int descriptor);

/*
 * Returns the lowest free descriptor from `lowest` on, which takes over the caller's reference to
 * the file. On an error the reference is dropped. May sleep.
 */
int descriptor_add(struct file *file, uint32_t lowest, bool close_on_exec);

/* The same for one chosen descriptor, which is closed first. */
int descriptor_replace(int descriptor, struct file *file, bool close_on_exec);
int descriptor_close(int descriptor);
