/*
 * Shrinkers: whoever holds memory that can simply be thrown away. The scanner asks them before it
 * evicts anyone's page. With nobody behind this seam it only evicts.
 */
#pragma once

#include "lib/list.h"

struct shrinker {
	/*
	 * Throws a little away, or returns false if it has nothing left. The scanner counts for
	 * itself how many frames that really gained. May sleep, but not for a frame.
	 */
	bool (*shrink)(void);
	struct list link;
};

extern struct list shrinkers;
