/* Buffers that a device could reach by DMA: side by side in RAM, and never moved or paged. */
#pragma once

#include "mm/space/object.h"

/* A new object of zeroes with one reference (ops->put), or NULL. May sleep. */
struct object *contiguous_create(uint32_t pages);

/* Where in RAM such an object begins. */
paddr_t contiguous_address(struct object *object);
