/* Freeing behind a scan that is too long for memory. */
#pragma once

#include "extras/readahead/readahead.h"

/* At each fault, with its stream if it has one. May evict a page behind that. Does not sleep. */
void free_behind(struct space *space, const struct region *region, uaddr_t address,
		 struct stream *stream);
