/* Reading and writing a memory object through the page cache. All of this may sleep. */
#pragma once

#include "kernel/fs/file.h"

/* Gives the transfer what the object has for it. Returns 0 or an error. */
int contents_read(struct object *object, struct transfer *transfer);

/* A file_ops.write into `object`'s pages, for an inode that can `resize` and `allocate`. */
int contents_write(struct file *file, struct object *object, struct transfer *transfer);

/* Returns 0, or sends SIGXFSZ and returns -EFBIG if the process may not make a file so large. */
int contents_check_limit(uint64_t size);
