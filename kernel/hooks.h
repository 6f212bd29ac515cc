/*
 * For optional system calls that keep something for a process or a file, and so must hear what
 * becomes of it. Each hook is optional. With nobody behind this seam nothing happens.
 */
#pragma once

#include "lib/list.h"

struct file;
struct inode;
struct process;

struct hooks {
	/* The running process is making a child. Returns 0 or -ENOMEM. May sleep. */
	int (*fork)(struct process *child);

	/* Its program is over, by exec or exit, or because its fork has failed. */
	void (*program_ends)(struct process *process);

	/* A descriptor is closed, and `owner` is its table; or an open file, which is the owner. */
	void (*close)(const struct inode *inode, const void *owner);

	/* A command of fcntl's that the kernel does not know. Returns -EINVAL if it does not
	 * either. */
	int (*fcntl)(struct file *file, uint32_t command, uint32_t argument);

	struct list link;
};

extern struct list all_hooks;

/* Declares `hooks` and visits those that have the member. */
#define hooks_for_each(hooks, member)                                                              \
	list_for_each (hooks, &all_hooks, struct hooks, link)                                      \
		if (hooks->member)

/* Called when another process's registers are loaded. Set only while it has something to do. */
extern void (*switch_hook)(void);
