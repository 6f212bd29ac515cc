/* A segment as a program describes it. */
#pragma once

#include "lib/types.h"

/* Linux's struct user_desc. */
struct user_desc {
	uint32_t entry, base, limit;
	uint32_t is_32_bit : 1, downward : 1, code : 1, read_only : 1;
	uint32_t in_pages : 1, absent : 1, available : 1;
};

/* The descriptor for it, which is 0 for none. It can be no gate, and has the user's privilege. */
uint64_t user_desc_encode(const struct user_desc *wish);
