/* What an address space may claim: its sizes, and the limits on them. Nothing here sleeps. */
#pragma once

#include "mm/space/space.h"

/* Counts `bytes` like those of the region into the sizes; negated, out of them. */
void sizes_add(struct space_sizes *sizes, const struct region *region, uint32_t bytes);

/*
 * Whether the space may go from its present sizes to these. One that is past its limit already may
 * stay there. Returns 0, -EAGAIN if too much would be locked, or -ENOMEM.
 */
int limit_check(struct space *space, const struct space_sizes *wanted);

/* The part of that which fork asks for: whether commit=strict allows them. */
bool limit_allows_promise(const struct space *space, const struct space_sizes *wanted);

/* Makes the sizes the space's own, and brings the machine's totals into step. */
void limit_charge(struct space *space, const struct space_sizes *sizes);
