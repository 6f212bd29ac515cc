/*
 * An address space: a page directory, and the sorted regions that say what belongs where.
 *
 *   USER_START                  MAPPING_BASE                                  USER_END
 *   | program | heap ->         | mappings ->                       <- stack |
 *
 * Addresses and lengths are multiples of the page size unless a contract says otherwise. A call
 * that fails has changed nothing. Only a space's own process changes its regions; anyone may read
 * them, between sleeps. Limits are those of `job`.
 */
#pragma once

#include "lib/layout.h"
#include "mm/job.h"
#include "mm/space/region.h"
#include "mm/workingset.h"

#define MAPPING_BASE 0x40000000u
#define FEW_REGIONS  64 /* an ordinary command has fewer */

/* The bytes in regions. */
struct space_sizes {
	uint32_t total;
	uint32_t data; /* private and writable, but not the stack */
	uint32_t stack;
	uint32_t code; /* executable and not writable */
	uint32_t locked;
	uint32_t committed;
	uint32_t swap_backed; /* that, and mappings of shared memory */
	uint32_t unpaged;     /* in regions with operations of their own */
};

struct space {
	struct job *job; /* its owner */
	pte_t *directory;

	struct region *root; /* of the tree */
	uint32_t region_count;
	struct space_sizes size;
	uint32_t pledged_frames, table_frames; /* its parts of the machine's totals */
	uint32_t places; /* how scattered its regions were when it last locked memory */
	uaddr_t heap_start, heap_end; /* the end is the program's break, and may be any byte */
	uaddr_t last_placed;          /* the end of the latest mapping that the kernel placed */
	bool lock_future;             /* by mlockall */

	/* Kept by the page tables. */
	uint32_t resident;      /* entries that are present */
	uint32_t swapped;       /* entries that hold a slot */
	uint32_t tables;        /* in memory */
	uint32_t tables_out;    /* in swap, or on their way */
	uint32_t shared_out;    /* bytes of their slots that were others' share when they went */
	uaddr_t table_in_hand;  /* the base of one that may not be paged out */
	bool tables_pinned;     /* none may, while its process sleeps with pointers into them */
	bool marked_tables_out; /* some of the working set's were, during a suspension */
	bool lost_a_table;      /* so those counts are too high, and its process is dying */

	struct working_set working_set;
	void *fetch_note; /* the fetch policy's own */
	struct resident *resident_set;
};

/* The job's own space; NULL once it has exited, and while it borrows its parent's after vfork. */
static inline struct space *space_of(const struct job *job)
{
	return job->space && job->space->job == job ? job->space : NULL;
}

/* An empty space, or NULL. The caller stores it in job->space. May sleep. */
struct space *space_create(struct job *job);

/* A copy for the child's job, which shares pages until they are written; or NULL. May sleep. */
struct space *space_fork(struct space *parent, struct job *child);

/* Unmaps everything and frees the space, to which job->space must no longer lead. May sleep. */
void space_destroy(struct space *space);

/*
 * Chooses a free range: at `hint` if that is free, else by the placement policy. Returns its start,
 * a multiple of `alignment`, or 0 if there is no room.
 */
uaddr_t space_place(struct space *space, uaddr_t hint, uint32_t length, uint32_t alignment);

/*
 * Adds a region like `model`, in place of whatever lay there, with its own reference to the object.
 * Returns 0, -ENOMEM, or -EAGAIN past the limit on locking. May sleep.
 *
 *	space_map(space, &(struct region){ .start = a, .end = b, .access = ACCESS_READ });
 */
int space_map(struct space *space, const struct region *model);

/* Empties the range. Returns 0, -ENOMEM if a split fails, or -EINVAL in a large page. May sleep. */
int space_unmap(struct space *space, uaddr_t start, uaddr_t end);

/* Maps the stack's first page, just below USER_END. Returns 0 or -ENOMEM. May sleep. */
int space_map_stack(struct space *space);

/* Extends the stack down to the address, if limits allow, and returns it; else NULL. No sleep. */
struct region *space_grow_stack(struct space *space, uaddr_t address);

/* For exec: an empty heap begins at the first page boundary from the program's end. */
void space_start_heap(struct space *space, uaddr_t program_end);

/* Moves the break to any byte. Returns 0 or -ENOMEM. May sleep. */
int space_set_break(struct space *space, uaddr_t end);
