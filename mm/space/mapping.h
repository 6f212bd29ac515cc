/*
 * Editing the regions of an address space. Addresses and lengths are multiples of the page size,
 * and lie below USER_END. All of these may sleep. One that fails has changed nothing, and returns
 * -ENOMEM, or -EAGAIN if it met a limit on locked memory, or -EINVAL if it would cut a huge page.
 * space_map and space_unmap are in space.h.
 */
#pragma once

#include "mm/space/space.h"

/* Whether regions cover the whole range. */
bool space_is_mapped(struct space *space, uaddr_t start, uaddr_t end);

/* Whether none overlaps it. */
bool space_is_free(struct space *space, uaddr_t start, uaddr_t end);

/*
 * Gives a range inside one region a new place, apart from the old, and a new length that is no
 * smaller. Whatever lay at the new place is gone, even if page tables for the move cannot be had.
 */
int space_move(struct space *space, uaddr_t from, uint32_t length, uaddr_t to, uint32_t new_length);

/* Sets one attribute of a region, and no more: it is also tried out on copies. */
typedef void region_edit(struct region *region, unsigned value);

/* Edits the parts of regions that lie in the range, splitting and merging them as need be. */
int space_edit(struct space *space, uaddr_t start, uaddr_t end, region_edit *edit, unsigned value);

/* Brings in the pages of the range that may be touched; with `locked_only`, just locked ones. */
int space_populate(struct space *space, uaddr_t start, uaddr_t end, bool locked_only);

/* Gives a new space a region like one of its parent's, with no pages yet. */
int space_inherit(struct space *space, const struct region *region);

/* Moves a region's ends into free space or inwards, whatever the limits. Does not sleep. */
void space_resize(struct space *space, struct region *region, uaddr_t start, uaddr_t end);

/* Removes the regions of a range that has no pages, and splits no region in two. */
void space_forget(struct space *space, uaddr_t start, uaddr_t end);

/* Lets those regions of a range that have operations of their own give up their pages. */
void space_unmap_unpaged(struct space *space, uaddr_t start, uaddr_t end);
