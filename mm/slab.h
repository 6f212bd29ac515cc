/* Caches of objects of one size, on the lazy buddy. */
#pragma once

#include "kernel/lib/list.h"

struct slab_cache {
	const char *name;
	size_t object_size;
	uint32_t objects; /* handed out */
};

/* Defines a cache: SLAB_CACHE(region_cache, "region", struct region); */
#define SLAB_CACHE(variable, cache_name, type)                                                     \
	static struct slab_cache variable = { .name = cache_name, .object_size = sizeof(type) }

/* Returns a zeroed object, or NULL. May sleep (frame_wait) before it allocates. */
void *slab_alloc(struct slab_cache *cache);
void slab_free(struct slab_cache *cache, void *object);

/* Gives empty slabs back, and the lazy buddy's local blocks with them. */
void slab_shrink(void);
