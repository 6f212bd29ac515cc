/*
 * What the calls on regions do to the pages in them. Ranges are page-aligned. All of these may
 * sleep, and only a space's own process calls them on it, so its regions stay as they are.
 */
#pragma once

#include "mm/space/space.h"

/* Forgets the pages, and frees the tables that this leaves empty. */
void range_unmap(struct space *space, uaddr_t start, uaddr_t end);

/* Takes away from the entries whatever `access` does not allow. Faults give rights back. */
void range_protect(struct space *space, uaddr_t start, uaddr_t end, unsigned access);

/* Moves the entries to an empty range. Returns 0, or -ENOMEM with nothing moved. */
int range_move(struct space *space, uaddr_t from, uaddr_t to, uint32_t length);

/* Shares the region's pages with the child, to be copied on a write. Returns 0 or -ENOMEM. */
int range_fork(struct space *parent, struct space *child, const struct region *region);

/* Brings the pages in, as touching each would, in a range that lies in regions. 0 or -ENOMEM. */
int range_populate(struct space *space, uaddr_t start, uaddr_t end);

/* Pages in a locked region are locked as they are mapped: set the flag, then range_populate. */
void range_unlock(struct space *space, uaddr_t start, uaddr_t end);

/* Evicts the pages, waits until the dirty ones are written, and frees their frames. */
void range_page_out(struct space *space, uaddr_t start, uaddr_t end);

/* Whether a touch of the page, which lies in the region, would need no disk and no new frame. */
bool range_is_in_core(struct space *space, const struct region *region, uaddr_t address);
