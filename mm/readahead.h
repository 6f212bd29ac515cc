/* Reading ahead. */
#pragma once

#include "kernel/lib/types.h"

/* All zero is a valid start. */
struct readahead {
	uint32_t window;
};
