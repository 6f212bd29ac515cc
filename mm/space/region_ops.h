/*
 * A region may bring operations of its own, and then its pages are none of the pager's business:
 * they are there from its mapping to its end, and never fault. With nobody behind this seam every
 * region has ordinary pages.
 */
#pragma once

#include "mm/space/space.h"

struct region_ops {
	uint32_t page_size; /* no region begins or ends within one of its pages */

	/* In place of space_map and range_fork. They return 0 or -ENOMEM, and may sleep. */
	int (*map)(struct space *space, const struct region *model);
	int (*fork)(struct space *parent, struct space *child, const struct region *region);

	/* For the part of the region that lies in a range. The first gives it the region's rights.
	 */
	void (*protect)(struct space *space, const struct region *region, uaddr_t start,
			uaddr_t end);
	void (*unmap)(struct space *space, const struct region *region, uaddr_t start, uaddr_t end);

	pfn_t (*frame_at)(const struct space *space, uaddr_t address);
};

/* Those for a mapping that asks for large pages, or NULL. */
extern const struct region_ops *large_region_ops;
