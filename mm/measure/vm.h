/* Starting, counting and checking the virtual memory system as a whole. */
#pragma once

#include "lib/types.h"

/* Finds the swap disks and starts the daemons. Needs frame_init, the disks and a thread. Sleeps. */
void vm_start(void);

/* In pages. */
struct vm_totals {
	uint32_t total, free; /* free includes the free list */
	uint32_t free_list, modified, outgoing;
	uint32_t anonymous, file, shared, mapped_file, dirty_file, locked, tables, kernel;
	uint32_t swap_total, swap_free, swap_cached;
	uint32_t lotsfree, desfree, minfree;
};

/* Walks the frame table. */
void vm_count(struct vm_totals *totals);

/* With check=on, panics unless page tables, frames, lists and slots agree. Does not sleep. */
void vm_audit(void);

/* Waits for transfers under way, and gives back what the allocators cache. For counting leaks. */
void vm_settle(void);
