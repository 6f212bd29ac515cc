/* A program's file, and how its segments become regions of an address space. All may sleep. */
#pragma once

#include "kernel/fs/inode.h"
#include "kernel/process/elf.h"
#include "mm/space/space.h"

/* An ELF file that is being loaded: the program itself, or its dynamic linker. */
struct image {
	struct inode *inode;
	struct elf elf;
	uaddr_t bias; /* what is added to each of its addresses */
};

/*
 * Finds a file that may be run, and holds it as program_get does. Returns 0, -EACCES, -ETXTBSY if
 * it is open for writing, or an error of the path.
 */
int program_open(const char *path, struct inode **result);

/* Take and drop a reference that also keeps the file from being written. NULL is ignored. */
struct inode *program_get(struct inode *inode);
void program_put(struct inode *inode);

/* Reads the headers of image->inode. Returns 0 or an error, after a notice if the ELF is bad. */
int image_read(struct image *image, const char *path);

/*
 * Maps the segments; a movable image at `hint` if there is room. Nothing is read: each page comes
 * from the page cache when it is first touched. Returns 0 or -ENOMEM.
 */
int image_map(struct image *image, struct space *space, uaddr_t hint);

/* Once the space is running: clears the zeroes that share a page with the file's bytes. */
int image_clear_tails(const struct image *image);
