/*
 * The root file system. Files and directories live in the page cache. The rest (bitmaps, inodes and
 * blocks of pointers) goes through a few fixed buffers, so that the writer can find where a page
 * belongs without a lock and without a frame. Nearly everything here may sleep.
 */
#pragma once

#include "kernel/fs/ext2/format.h"
#include "kernel/fs/inode.h"
#include "lib/errno.h"

/* ---- super.c: the volume as a whole ---- */

struct ext2_volume {
	struct disk *disk;
	struct ext2_super super;
	uint32_t block_size, block_shift;
	uint32_t groups;
	uint64_t max_file_size;
	uint32_t next_window; /* the block from which to look for a file's next run */
	struct mutex lock;    /* over bitmaps and pointers; its holder waits only for the disk */
};

extern struct ext2_volume ext2;

/* Returns 0, or an error after a notice of why, with nothing written. */
int ext2_mount(struct disk *disk, struct inode **root);

/* Needs every reference but the root's to have been dropped. */
void ext2_unmount(void);

/* Makes durable every name, and all that leads to a file's pages; for NULL, all pages too. */
int ext2_sync(struct inode *inode);
void ext2_usage(struct volume_usage *usage);

/* Reports, once, that the disk contradicts itself, and marks it for e2fsck. Returns -EIO. */
int ext2_corrupt(const char *what);

static inline bool ext2_is_block(uint32_t block)
{
	return block > ext2.super.first_block && block < ext2.super.blocks;
}

static inline uint32_t ext2_sectors(uint32_t blocks)
{
	return blocks * (ext2.block_size / SECTOR_SIZE);
}

/* ---- buffer.c: the buffer cache ---- */

enum buffer_use {
	BUFFER_READ,
	BUFFER_CHANGE,
	BUFFER_CLEAR, /* for a new block: it is zeroed instead of read */
};

int buffer_init(void);

/* A block's bytes, which stay there only until the caller next sleeps; or NULL after an error. */
void *buffer_get(uint32_t block, enum buffer_use use);

/* Writes one block now, if it has changed. */
void buffer_write(uint32_t block);

/* For a block that has been freed: it must never be written from here again. */
void buffer_forget(uint32_t block);

/* Writes all that have changed. Returns -EIO if any write has failed since the last call. */
int buffer_sync(void);

/* ---- bitmap.c: free blocks and inodes. All but the first are called under ext2.lock. ---- */

/* A group's descriptor, on buffer_get's terms. */
struct ext2_group *ext2_group(uint32_t group, enum buffer_use use);

/* Take the first that is free from `goal` on, wrapping around. Return 0, -ENOSPC or -EIO. */
int ext2_take_block(uint32_t goal, uint32_t *block);
int ext2_take_inode(uint32_t goal, bool directory, uint32_t *number);

int ext2_free_block(uint32_t block);
int ext2_free_inode(uint32_t number, bool directory);

/* ---- node.c: inodes in memory ---- */

struct node {
	struct inode inode;
	uint32_t pointers[EXT2_POINTERS];
	uint32_t flags, attribute_block;
	uint32_t next_block, window_end; /* the run of the disk into which it is growing */
	bool names_changed;              /* a directory or link has, since it was written */
	struct node *hash_next;
	struct list link; /* least recently looked up first */
};

static inline struct node *node_of(struct inode *inode)
{
	return container_of(inode, struct node, inode);
}

/* These give a reference, under names_lock. A new node has no links, so a put deletes it. */
int node_get(uint32_t number, struct inode **result);
int node_create(struct inode *directory, uint16_t mode, uint32_t device, struct inode **result);

void node_release(struct inode *inode);

/* Writes changed directories, or `all` pages, and copies changed inodes to their buffers. */
int node_sync(bool all);
void node_drop_all(void);

/* ---- pointers.c: which block holds which part of a file ---- */

/* Gives the disk's block for the file's `index`th, or 0 for a hole. Takes no lock. */
int ext2_find_block(struct node *node, uint32_t index, uint32_t *block);

/* Gives the file an `index`th block, if it has a hole there. Under ext2.lock. */
int ext2_add_block(struct node *node, uint32_t index);

/* Frees the file's blocks from its `first` on. */
int ext2_cut_blocks(struct node *node, uint32_t first);

/* ---- pages.c: a file's pages ---- */

extern const struct object_ops ext2_object_ops;

int ext2_allocate(struct inode *inode, struct page *page, uint64_t offset, uint32_t size);
int ext2_resize(struct inode *inode, uint64_t size);

/* ---- directory.c: entries. All but the first are called under names_lock. ---- */

int ext2_list(struct inode *directory, uint32_t *position, struct directory_entry *entry);
int ext2_find_entry(struct inode *directory, const char *name, uint32_t *number);
int ext2_add_entry(struct inode *directory, const char *name, const struct inode *inode);

/* Holds the page in which an entry lies. */
int ext2_hold_entry(struct inode *directory, const char *name, struct page **page);

/* Points an entry in a held page at another inode, or for NULL removes it. Needs no frame. */
int ext2_set_entry(struct page *page, const char *name, const struct inode *inode);

/* Returns 0, -ENOTEMPTY or another error. */
int ext2_check_empty(struct inode *directory);

/* ---- links.c: creating, linking, unlinking and renaming ---- */

extern const struct inode_ops ext2_inode_ops;
