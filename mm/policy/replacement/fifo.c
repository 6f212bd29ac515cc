/* First in, first out. A pool's list is in the order of loading already, so its head goes. */
#include "mm/policy/replacement.h"

REPLACEMENT(fifo, .name = "fifo", .evicts = "the page that was loaded earliest",
	    .step = pool_step_first);
