/*
 * Two-level x86 page tables, and the TLB. An address splits into three:
 *
 *   | index in the directory (10) | index in the table (10) | offset in the page (12) |
 *
 * Beside each table lie two more frames, with the links, forward and back, that chain its entries
 * to their pages. So mapping a page allocates nothing, and unmapping it searches nothing.
 */
#pragma once

#include "mm/entry.h"
#include "mm/space/space.h"

/* The boot code builds it. Its upper quarter is complete before the first space is made. */
extern pte_t kernel_directory[TABLE_ENTRIES];

#define FRAMES_PER_TABLE 3

/* A directory's frame is a PAGE_TABLE too, with this for its base. */
#define DIRECTORY_BASE USER_END

extern uint32_t tables_in_memory;

static inline bool table_is_directory(const struct page *table)
{
	return table->table.base == DIRECTORY_BASE;
}

static inline pte_t *directory_entry_for(const struct space *space, uaddr_t address)
{
	return &space->directory[address >> TABLE_SHIFT];
}

/* Gives a new space its directory. May sleep. Returns 0 or -ENOMEM. */
int pagetable_create(struct space *space);

/* Unmaps everything and frees the tables, leaving them first if they are loaded. May sleep. */
void pagetable_destroy(struct space *space);

/* Loads the space's tables into the MMU, unless they are there. Daemons run on whichever are. */
void pagetable_switch(struct space *space);

/* The entry for a user address, or NULL if there is no table for it in memory. */
pte_t *pagetable_find(const struct space *space, uaddr_t address);

/*
 * Like pagetable_find, but makes the table if there is none at all; NULL if that takes a frame that
 * is not there. The table is then "in hand": it stays in memory until the space's next such call.
 */
pte_t *pagetable_make(struct space *space, uaddr_t address);

/* Frees a table all of whose entries are empty. */
void pagetable_drop(pte_t *entries);

/* Frees the table for an address, if there is one and all its entries are empty. */
void pagetable_prune(struct space *space, uaddr_t address);

/* The frames of an empty table that is in no directory; NULL if they cannot be had, and ignored. */
struct page *pagetable_alloc(void);
void pagetable_free(struct page *table);

/* Puts a table into a directory, or takes one out that holds no frame and frees its links. */
void pagetable_insert(struct space *space, uaddr_t address, struct page *table);
void pagetable_remove(struct page *table);

/* Where the table that maps an address ends, or `limit` if that comes first. */
static inline uaddr_t table_end(uaddr_t address, uaddr_t limit)
{
	return MIN(ROUND_DOWN(address, TABLE_SPAN) + TABLE_SPAN, limit);
}

/* The part of a range that lies within one table. */
struct span {
	uaddr_t start, end;
	pte_t *entries;
	uint32_t count;
};

/* Moves on to the next span whose table is in memory. Returns false if none is before `limit`. */
bool span_next(const struct space *space, struct span *span, uaddr_t limit);

/* These declare `part` or `entry`, and visit a range. The second skips those that hold nothing. */
#define span_for_each(part, space, from, to)                                                       \
	for (struct span part = { .end = (from) }; span_next(space, &part, to);)
#define entry_for_each(entry, space, from, to)                                                     \
	span_for_each (entry##_span, space, from, to)                                              \
		for (pte_t *entry = entry##_span.entries;                                          \
		     entry < entry##_span.entries + entry##_span.count; entry++)                   \
			if (*entry && !entry_is_zeroes(*entry))

/* Drop what the TLB may remember of a space's entries. */
void tlb_forget(const struct space *space, uaddr_t address);
void tlb_forget_range(const struct space *space, uaddr_t start, uint32_t pages);

/*
 * Between these two, many single flushes become one of the whole TLB. Nothing in between may sleep
 * or touch user memory.
 */
void tlb_batch_begin(void);
void tlb_batch_end(void);
