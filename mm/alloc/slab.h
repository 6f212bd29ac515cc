/* Caches of objects of one size, on the lazy buddy. */
#pragma once

#include "lib/list.h"

struct slab_cache {
	const char *name;
	size_t object_size; /* less than a page */
	uint32_t objects;   /* handed out */

	/* Set at the first allocation. */
	uint32_t slabs;
	uint32_t slab_size; /* bytes: a page or less */
	uint32_t objects_per_slab;
	struct list partial; /* slabs with a free object; full ones are on no list */
	struct slab *spare;  /* one empty slab, kept in case it is wanted again */
	struct list link;    /* on slab_caches */
};

/* Every cache that has been used. */
extern struct list slab_caches;

/* Defines a cache: SLAB_CACHE(region_cache, "region", struct region); */
#define SLAB_CACHE(variable, cache_name, type)                                                     \
	static struct slab_cache variable = { .name = cache_name, .object_size = sizeof(type) }

/* Returns a zeroed object, or NULL. May sleep for a frame before it allocates. */
void *slab_alloc(struct slab_cache *cache);

/* NULL is ignored. */
void slab_free(struct slab_cache *cache, void *object);

/* Gives empty slabs back, and the lazy buddy's local blocks with them. */
void slab_shrink(void);
