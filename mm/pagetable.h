/* Two-level x86 page tables: the only code that knows an entry's bits or flushes the TLB. */
#pragma once

#include "mm/page.h"
#include "mm/space.h"

/* The boot code builds it. Its upper quarter is complete before the first space is made. */
extern pte_t kernel_directory[1024];

/* Gives a new space its directory. May sleep. Returns 0 or -ENOMEM. */
int pagetable_create(struct space *space);

/* Unmaps everything and frees the tables, leaving them first if they are loaded. May sleep. */
void pagetable_destroy(struct space *space);

/* Loads the space's tables into the MMU, unless they are there. Daemons run on whichever are. */
void pagetable_switch(struct space *space);
