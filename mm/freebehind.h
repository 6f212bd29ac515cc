/* Freeing behind a scan that is too long for memory. */
#pragma once

#include "mm/space.h"

/* At each fault of a stream. May evict a page that the stream has passed. Does not sleep. */
void free_behind(struct space *space, const struct region *region, struct stream *stream);
