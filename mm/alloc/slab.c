/*
 * Slab caches. The lazy buddy rounds every request up to a power of two; a cache instead cuts one
 * such block, a slab, into objects of exactly its size. A slab is aligned to its own size and
 * begins with its header, so an object's address leads to it. A free object points to the next.
 */
#include "mm/alloc/slab.h"

#include "lib/log.h"
#include "lib/setting.h"
#include "lib/sleep.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"
#include "mm/alloc/lazy_buddy.h"
#include "mm/alloc/source.h"

#define OBJECTS_WANTED   8  /* in a slab, if a page holds so many */
#define OBJECT_ALIGNMENT 16 /* the most that any type asks for */

struct free_object {
	struct free_object *next;
};

struct slab {
	struct list link; /* on its cache's `partial`, unless it is full or spare */
	struct free_object *free;
	uint32_t used;
	_Alignas(OBJECT_ALIGNMENT) char objects[];
};

struct list slab_caches = LIST_EMPTY(slab_caches);

static void cache_init(struct slab_cache *cache)
{
	size_t size = ROUND_UP(cache->object_size, sizeof(struct free_object));

	cache->object_size = size;
	cache->slab_size = LAZY_MIN_SIZE;
	while (cache->slab_size < MIN(sizeof(struct slab) + OBJECTS_WANTED * size, PAGE_SIZE))
		cache->slab_size *= 2;
	cache->objects_per_slab = (cache->slab_size - sizeof(struct slab)) / size;
	ASSERT(cache->objects_per_slab > 0);
	list_init(&cache->partial);
	list_append(&slab_caches, &cache->link);
}

static void push_free(struct slab *slab, void *object)
{
	struct free_object *first = object;

	first->next = slab->free;
	slab->free = first;
}

static struct slab *slab_create(struct slab_cache *cache)
{
	struct slab *slab = lazy_buddy_alloc(cache->slab_size);

	if (!slab)
		return NULL;
	*slab = (struct slab){ 0 };
	for (uint32_t i = cache->objects_per_slab; i > 0; i--)
		push_free(slab, slab->objects + (i - 1) * cache->object_size);
	cache->slabs++;
	return slab;
}

static void drop_spare(struct slab_cache *cache)
{
	if (!cache->spare)
		return;
	lazy_buddy_free(cache->spare, cache->slab_size);
	cache->spare = NULL;
	cache->slabs--;
}

/* Sees that the cache has a slab with a free object, if memory allows. May sleep. */
static bool cache_refill(struct slab_cache *cache)
{
	if (!cache->spare && !lazy_buddy_has(cache->slab_size) && frame_source.wait() < 0)
		return false;
	if (!list_is_empty(&cache->partial))
		return true; /* someone else was quicker */

	struct slab *slab = cache->spare ? cache->spare : slab_create(cache);
	if (!slab)
		return false;
	cache->spare = NULL;
	list_prepend(&cache->partial, &slab->link);
	return true;
}

void *slab_alloc(struct slab_cache *cache)
{
	may_sleep();
	if (allocation_must_fail())
		return NULL;
	if (cache->slab_size == 0)
		cache_init(cache);
	if (list_is_empty(&cache->partial) && !cache_refill(cache))
		return NULL;

	struct slab *slab = container_of(cache->partial.next, struct slab, link);
	struct free_object *object = slab->free;
	slab->free = object->next;
	slab->used++;
	if (!slab->free)
		list_remove(&slab->link);
	cache->objects++;
	kernel_objects++;
	return memset(object, 0, cache->object_size);
}

void slab_free(struct slab_cache *cache, void *object)
{
	if (!object)
		return;

	struct slab *slab = (struct slab *)((uintptr_t)object & ~(uintptr_t)(cache->slab_size - 1));
	ASSERT(slab->used > 0 && slab->free != object);
	if (checking)
		memset(object, JUNK, cache->object_size);
	if (!slab->free)
		list_prepend(&cache->partial, &slab->link);
	push_free(slab, object);
	cache->objects--;
	kernel_objects--;
	if (--slab->used == 0) {
		list_remove(&slab->link);
		drop_spare(cache);
		cache->spare = slab;
	}
}

void slab_shrink(void)
{
	list_for_each (cache, &slab_caches, struct slab_cache, link)
		drop_spare(cache);
	lazy_buddy_release();
}
