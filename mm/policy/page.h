/* What a replacement policy keeps about one page in use. At most 24 bytes. */
#pragma once

#include "kernel/lib/list.h"

struct policy_page {
	struct list link;
	struct pool *pool;
	uint32_t loaded;
	uint32_t value;
	uint8_t queue;
};
