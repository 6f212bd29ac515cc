/*
 * The fetch policy: which pages are read before they are asked for. With nobody behind this seam a
 * fault reads its own page and no other.
 */
#pragma once

#include "mm/page.h"

struct region;

/* It may keep what it likes in the fetch_note of a page, an object or a space. All start as 0. */
struct fetch_policy {
	/* A space comes, or goes. The first may sleep, and returns 0 or -ENOMEM. */
	int (*attach)(struct space *space);
	void (*detach)(struct space *space);

	/* A fault has found its page and holds it; `missed` if that has to be read. May sleep. */
	void (*fault)(struct space *space, const struct region *region, uaddr_t address,
		      bool missed);

	/* The same for read(), which has no entries. */
	void (*read)(struct object *object, uint32_t index, bool missed);

	/* A page with a note has been touched, or else evicted. Does not sleep. */
	void (*judge)(struct page *page, bool touched);
};

extern const struct fetch_policy *fetch_policy;

/* The setting: false under fetch=demand, where not even a working set is read back. */
extern uint32_t prepaging;

static inline void fetch_report(struct space *space, const struct region *region, uaddr_t address,
				bool missed)
{
	if (fetch_policy)
		fetch_policy->fault(space, region, address, missed);
}

static inline void fetch_judge(struct page *page, bool touched)
{
	if (page->fetch_note)
		fetch_policy->judge(page, touched);
}

/*
 * Submits the read of one page, if it is on a disk and not in memory, and parks its entry. The
 * caller must disk_start. Returns false for want of a frame.
 */
bool fetch_page(struct space *space, const struct region *region, uaddr_t address, uint8_t note);

/* Starts reading what is not in memory, as far as there is room. May sleep. */
void fetch_range(struct space *space, uaddr_t start, uaddr_t end);
