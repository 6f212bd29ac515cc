/* Pageable page tables. */
#pragma once

#include "mm/fault.h"
#include "mm/pagetable.h"

/* The slots that the tables in swap refer to: how many, and the sum of their numbers. */
extern struct hidden_slots {
	uint32_t count;
	uint64_t sum;
} hidden_slots;

/* Adds a table's slots to those, or with a sign of -1 takes them away. */
void count_hidden_slots(const pte_t *entries, int sign);

/* In a directory: the table could not be read, and has been given up. Every access fails. */
#define TABLE_LOST PTE_LOCKED

/* Whether the table for an address is out: its directory entry is parked, swapped or lost. */
static inline bool table_is_out(const struct space *space, uaddr_t address)
{
	pte_t directory_entry = *directory_entry_for(space, address);

	return directory_entry && !(directory_entry & (PTE_PRESENT | PTE_LARGE));
}

/* Copies a table that is out. Returns 0, -EIO, or -EAGAIN if it has come in. May sleep. */
int table_read(const struct space *space, uaddr_t address, pte_t *entries);

/* Empties the directory's entry for a table that has been read into `entries`. */
void table_forget_copy(struct space *space, uaddr_t address, const pte_t *entries);

/* Of the slots in a table, the bytes that fall to their other users if all are shared equally. */
uint32_t table_others_share(const pte_t *entries);

/* Brings a table back in. Returns 0, -ENOMEM or -EIO. May sleep, but not for a frame. */
int table_swap_in(struct space *space, uaddr_t address);

/* The same for all the tables of a range, waiting for frames. They stay if tables_pinned is set. */
int table_swap_in_range(struct space *space, uaddr_t start, uaddr_t end);

/* For a fault that finds no entry: its table is out, or there was no frame for a new one. */
enum fault_result fault_table_in(struct space *space, uaddr_t address);

/* Before a suspended process goes on: brings in the tables of its working set. May sleep. */
void table_swap_in_working_set(struct space *space);

/*
 * For the scanner: evicts tables that lead to no page in use, if tables have come to matter or if
 * `desperate`. Returns whether it found any. Does not sleep.
 */
bool table_swap_out(bool desperate);
