/* Memory behind a descriptor. */
#pragma once

#include "kernel/fs/file.h"

/*
 * Opens a new file that stands for an object of fixed size, and takes over the caller's reference
 * to that, even on an error. `ops` may use the next three. May sleep.
 */
int memfd_wrap(struct object *object, const struct file_ops *ops, struct file **result);

struct object *memfd_object(const struct inode *inode);
int memfd_map(struct file *file, bool shared, struct object **result);
uint64_t memfd_bytes_held(struct file *file);
