/* An address space: a page directory, and the sorted regions that say what belongs where. */
#pragma once

#include "mm/job.h"
#include "mm/readahead.h"
#include "mm/workingset.h"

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
	unsigned access; /* what it allows */
	bool shared;     /* stores reach the object; otherwise they go to a private copy */
	bool locked;     /* by mlock */
	enum advice advice;
	struct object *object; /* NULL for zero-fill */
	uint32_t first_index;  /* of the object's page that lies at `start` */
};

struct space {
	struct job *job; /* its owner */
	pte_t *directory;

	/* Kept by the page tables. */
	uint32_t resident; /* entries that are present */
	uint32_t swapped;  /* entries that hold a slot */
	uint32_t tables;

	struct working_set working_set;
	struct readahead readahead;
	struct resident_set *resident_set;
};

/* The region that holds the address, or NULL. */
struct region *region_find(struct space *space, uaddr_t address);

/* Extends the stack down to the address, if limits allow, and returns it; else NULL. No sleep. */
struct region *space_grow_stack(struct space *space, uaddr_t address);
