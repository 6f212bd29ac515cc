/* The caller's side of a read or a write: a user's buffer, a user's vector, or kernel memory. */
#pragma once

#include "lib/types.h"

struct transfer {
	uint64_t offset; /* in the file */
	uint32_t left;   /* bytes still to move */
	uint32_t done;   /* and moved so far */

	bool in_kernel;
	uintptr_t at;     /* the next byte, */
	uint32_t segment; /* how many lie together there, */
	uaddr_t vector;   /* and the iovec that says where to go on */
};

struct transfer transfer_user(uaddr_t buffer, uint32_t size, uint64_t offset);
struct transfer transfer_kernel(void *buffer, uint32_t size, uint64_t offset);

/* Checks a user's array of iovecs. Returns 0, -EINVAL or -EFAULT. May sleep. */
int transfer_vector(struct transfer *transfer, uaddr_t vector, uint32_t count, uint64_t offset);

/*
 * Move `size` bytes, at most `left`, to the reader or from the writer, and advance the transfer.
 * They return 0, or -EFAULT with the counts as they were. They may sleep, in a page fault.
 */
int transfer_give(struct transfer *transfer, const void *data, uint32_t size);
int transfer_take(struct transfer *transfer, void *data, uint32_t size);
