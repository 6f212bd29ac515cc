/* Regions of 4 MiB pages. Ranges may take in other regions too, which these calls leave alone. */
#pragma once

#include "mm/page.h"
#include "mm/space/space.h"

#define HUGE_SHIFT 22
#define HUGE_SIZE  (1u << HUGE_SHIFT)

/* Like space_map, for an aligned model without an object. Finds all its frames first. May sleep. */
int huge_map(struct space *space, const struct region *model);

/* The first frame of the huge page that holds the address, or NULL. */
struct page *huge_page_at(const struct space *space, uaddr_t address);

/* Whether the address lies inside a huge page, where no region may begin or end. */
static inline bool huge_is_cut_at(struct space *space, uaddr_t address)
{
	const struct region *region = space->size.huge ? region_find(space, address) : NULL;

	return region && region->huge && address % HUGE_SIZE != 0;
}

/* Gives the child the region's pages if it is shared, and else copies. 0 or -ENOMEM. May sleep. */
int huge_fork(struct space *parent, struct space *child, const struct region *region);

/* These two come while the regions are there. The first gives the pages their regions' rights. */
void huge_protect(struct space *space, uaddr_t start, uaddr_t end);
void huge_unmap(struct space *space, uaddr_t start, uaddr_t end);
