/* What a process has of the file system: descriptors, a working directory and a umask. */
#pragma once

#include "kernel/fs/file.h"

#define DESCRIPTORS_MAX 1024 /* the hard RLIMIT_NOFILE */

/* A process embeds one. All zero is an empty one. */
struct files {
	struct file **table; /* NULL where a descriptor is not in use */
	uint32_t capacity;
	uint8_t close_on_exec[DESCRIPTORS_MAX / 8]; /* a bit each */
	struct inode *directory;
	uint16_t umask;
};

/* For init: the root directory, and the terminal as 0, 1 and 2. Returns 0 or -ENOMEM. */
int files_create(struct files *files);

/* Returns 0, or -ENOMEM with the child left empty. All four of these may sleep. */
int files_fork(struct files *child, const struct files *parent);
void files_exec(struct files *files);
void files_exit(struct files *files);

/* The memory that its files keep in use, each divided among all who have it open. No sleep. */
uint64_t files_bytes_held(const struct files *files);

/* The rest work on the running process. */

/*
 * Whether it may have another open file, pipe or inode. One with few descriptors and few regions
 * is let past the machine's limit on such things, so that a shell works in a flood.
 */
bool files_may_take_more(bool past_limit);

/* The open file, or NULL. It lasts as long as the call does: no one else can close it. */
struct file *descriptor_file(int descriptor);

/* The descriptor that descriptor_add would give, which then cannot fail; or an error. May sleep. */
int descriptor_reserve(uint32_t lowest);

/*
 * Returns the lowest free descriptor from `lowest` on, which takes over the caller's reference to
 * the file. On an error the reference is dropped. May sleep.
 */
int descriptor_add(struct file *file, uint32_t lowest, bool close_on_exec);

/* The same for one chosen descriptor, which is closed first. */
int descriptor_replace(int descriptor, struct file *file, bool close_on_exec);
int descriptor_close(int descriptor);

/* These take a descriptor that is in use. */
bool descriptor_closes_on_exec(int descriptor);
void descriptor_set_close_on_exec(int descriptor, bool close_on_exec);
