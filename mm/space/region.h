/*
 * Regions: the parts of an address space, each with one kind of backing and one set of rights.
 * They lie in a balanced tree, sorted by address, and never overlap. Nothing here sleeps.
 */
#pragma once

#include "lib/types.h"

struct hole;
struct space;

enum access {
	ACCESS_READ = 1,
	ACCESS_WRITE = 2,
	ACCESS_EXECUTE = 4, /* this MMU cannot tell it from reading */
};

enum advice {
	ADVICE_NORMAL,
	ADVICE_RANDOM,
	ADVICE_SEQUENTIAL
};

struct region {
	uaddr_t start, end;
	unsigned access;     /* what it allows */
	bool shared;         /* stores reach the object; otherwise they go to a private copy */
	bool locked;         /* by mlock */
	bool stack;          /* grows down when the page below it is touched */
	bool never_writable; /* shares a file that was opened for reading alone */
	bool was_committed;  /* see region_is_committed */
	enum advice advice;
	const struct region_ops *ops; /* NULL for ordinary pages */
	struct object *object;        /* NULL for zero-fill */
	uint32_t first_index;         /* of the object's page that lies at `start` */

	/* Kept by the tree. */
	struct region *parent, *child[2];
	uint32_t hole;         /* the free bytes just below it */
	uint32_t largest_hole; /* in its subtree */
	uint8_t height;
};

static inline uint32_t region_size(const struct region *region)
{
	return region->end - region->start;
}

/* Whether it may hold pages that are its own: it is private, and is or once was writable. */
static inline bool region_is_committed(const struct region *region)
{
	return region->was_committed || (!region->shared && (region->access & ACCESS_WRITE));
}

/* The number of the object's page that lies at the address. */
static inline uint32_t region_index(const struct region *region, uaddr_t address)
{
	return region->first_index + address / PAGE_SIZE - region->start / PAGE_SIZE;
}

/* A model of the region as it would be with other ends, each page staying where it is. */
static inline struct region region_part(const struct region *region, uaddr_t start, uaddr_t end)
{
	struct region part = *region;

	part.first_index = region_index(region, start);
	part.start = start;
	part.end = end;
	return part;
}

static inline bool region_holds(const struct region *region, uaddr_t address)
{
	return address - region->start < region_size(region);
}

/* The region that holds the address, or NULL. */
struct region *region_find(struct space *space, uaddr_t address);

/* The lowest region that ends above the address, or NULL. */
struct region *region_from(struct space *space, uaddr_t address);

/* Its neighbours in order of address, or NULL. */
struct region *region_next(const struct region *region);
struct region *region_previous(const struct region *region);

/* Declares `region` and visits, in order, those that overlap [from, to). Remove none meanwhile. */
#define region_for_each(region, space, from, to)                                                   \
	for (struct region *region = region_from(space, from); region && region->start < (to);     \
	     region = region_next(region))

/* Finds the lowest hole in [from, to) that has `size` bytes there. Returns false if none has. */
bool region_find_hole(struct space *space, uaddr_t from, uaddr_t to, uint32_t size,
		      struct hole *found);

void region_insert(struct space *space, struct region *region);
void region_remove(struct space *space, struct region *region);

/* Moves the ends of a region in the tree, as far as its neighbours at most. */
void region_resize(struct space *space, struct region *region, uaddr_t start, uaddr_t end);
