/* Last in, first out. The first pages stay for good, and all others pass through one frame. */
#include "mm/policy/replacement.h"

REPLACEMENT(lifo, .name = "lifo", .evicts = "the page that was loaded latest",
	    .step = pool_step_last);
