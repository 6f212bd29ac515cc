/* Getting rid of tables that are in swap: without a frame, and even if they cannot be read. */
#pragma once

#include "mm/space/space.h"

/*
 * For unmapping a range that lies within one table, which is out. Either the table comes in, or
 * all that it held is let go. If that is more than the range, or if the table cannot be read, its
 * process is killed. May sleep, but for a frame only if the range is a part of the table.
 */
void table_make_way(struct space *space, uaddr_t start, uaddr_t end);

/* Frees the slots that only lost tables referred to. Sleeps, but not for a frame. */
void slots_recount(void);

/* While this is set no table may come in or go out. Its end wakes those who sleep on it. */
extern bool slots_in_recount;
