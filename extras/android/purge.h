/* Pages of shared memory that their owner can do without. Ranges are [first, end), in pages. */
#pragma once

#include "mm/space/object.h"

/* Lets the kernel throw the pages away. Returns 0 or -ENOMEM. May sleep. */
int purge_unpin(struct object *object, uint32_t first, uint32_t end);

/* Takes that back. Returns 1 if any were thrown away meanwhile, 0 if not, or -ENOMEM. May sleep. */
int purge_pin(struct object *object, uint32_t first, uint32_t end);

/* Pins all of an object, without fail, as must be done before it is freed. May sleep. */
void purge_forget(struct object *object);

bool purge_is_pinned(const struct object *object, uint32_t first, uint32_t end);

/* Empties the range that was unpinned first. Returns its length, or 0 if there is none. Sleeps. */
uint32_t purge_oldest(void);
