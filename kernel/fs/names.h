/* Making, removing and moving names. `start` and the paths are as path_lookup takes them. */
#pragma once

#include "kernel/fs/file.h"

/* open(2), up to the descriptor. */
int names_open(struct inode *start, const char *path, uint32_t flags, uint16_t permissions,
	       struct file **result);

/* Makes a file of any kind. `device` and `link_target` count only for their own kinds. */
int names_create(struct inode *start, const char *path, uint16_t mode, uint32_t device,
		 const char *link_target);

int names_link(struct inode *inode, struct inode *start, const char *path);
int names_remove(struct inode *start, const char *path, bool directory);
int names_rename(struct inode *old_start, const char *old_path, struct inode *new_start,
		 const char *new_path, bool may_replace);
