/* Advisory locks on ranges of a file's bytes, as fcntl(2) and flock(2) take them. */
#pragma once

#include "kernel/fs/inode.h"

/* The values are those of fcntl's F_RDLCK, F_WRLCK and F_UNLCK. */
enum record_lock_kind {
	LOCK_SHARED,
	LOCK_EXCLUSIVE,
	LOCK_NONE
};

struct record_lock {
	struct inode *inode;
	const void *owner; /* a process's `files`, or an open file */
	int pid;
	enum record_lock_kind kind;
	uint64_t start, end;
	struct list link;
};

/* Another owner's lock that stands in the way of this one, or NULL. */
const struct record_lock *record_lock_conflict(const struct record_lock *wanted);

/* Makes the owner's hold on the range `wanted->kind`. Returns -EAGAIN rather than `wait`. */
int record_lock_set(const struct record_lock *wanted, bool wait);

/* Drops all that the owner has on the file. Does not sleep. */
void record_lock_release(const struct inode *inode, const void *owner);
