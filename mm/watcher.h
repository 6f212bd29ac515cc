/*
 * A watcher hears of every fault, and meanwhile nothing is guessed and no page of zeroes is shared.
 * There is one at a time. With nobody behind this seam only the policies hear of faults.
 */
#pragma once

#include "mm/page.h"

/* `fault` and `detach` are optional. True from the first two keeps the policies out of it. */
struct watcher {
	bool (*fault)(struct space *space, uaddr_t address, struct page *page);
	bool (*mapped)(struct space *space, uaddr_t address, struct page *page, bool write);
	void (*detach)(struct space *space);
};

/* Sets the watcher, or with NULL removes it. Returns false if there is one already. */
bool resident_watch(const struct watcher *watcher);
bool resident_is_watched(void);
