/*
 * Contiguous buffers, as in Android's ION. One is an object like any other, so mapping it needs
 * nothing new. But all its pages are in the cache from the start, and each is held to the end.
 */
#include "extras/android/contiguous.h"

#include "lib/copy.h"
#include "mm/alloc/buddy.h"
#include "mm/alloc/slab.h"
#include "mm/cache.h"
#include "mm/frame.h"
#include "mm/shortage/compact.h"
#include "mm/space/wired.h"

#define RAM_SHARE 4 /* all buffers together may take one frame in so many */

struct contiguous {
	struct object object;
	struct page *first;
	uint32_t references;
};

SLAB_CACHE(buffer_cache, "contiguous_buffer", struct contiguous);
static uint32_t frames_in_buffers;

static struct contiguous *buffer_of(struct object *object)
{
	return container_of(object, struct contiguous, object);
}

/* The frame is the page's only home: there is nowhere to read it from, nor to write it to. */
static int contiguous_transfer(struct object *object, struct page *page)
{
	return 0;
}

static void contiguous_get(struct object *object)
{
	buffer_of(object)->references++;
}

static void contiguous_put(struct object *object)
{
	struct contiguous *buffer = buffer_of(object);
	uint32_t pages = object_pages(object);

	if (--buffer->references)
		return;
	for (uint32_t i = 0; i < pages; i++)
		page_release(buffer->first + i);
	object_truncate(object, 0);
	frames_in_buffers -= pages;
	pledged_frames -= pages;
	slab_free(&buffer_cache, buffer);
}

static uint64_t contiguous_share(struct object *object)
{
	return object->size / buffer_of(object)->references;
}

static const struct object_ops contiguous_ops = {
	.read = contiguous_transfer,
	.write = contiguous_transfer,
	.get = contiguous_get,
	.put = contiguous_put,
	.share = contiguous_share,
};

/* The buddy allocator deals in powers of two. What is not needed goes straight back. */
static struct page *take_frames(uint32_t pages)
{
	unsigned order = 0;

	while (1u << order < pages)
		order++;
	struct page *first = order < BUDDY_ORDERS ? compact_alloc_bulk(order) : NULL;
	for (uint32_t i = pages; first && i < 1u << order; i++)
		frame_free(first + i, 0);
	return first;
}

struct object *contiguous_create(uint32_t pages)
{
	if (pages > frames_total / RAM_SHARE - frames_in_buffers)
		return NULL;
	frames_in_buffers += pages; /* before any sleep, so that the limit holds */

	struct contiguous *buffer = slab_alloc(&buffer_cache);
	if (!buffer || !(buffer->first = take_frames(pages))) {
		frames_in_buffers -= pages;
		slab_free(&buffer_cache, buffer);
		return NULL;
	}
	object_init(&buffer->object, &contiguous_ops, pages * PAGE_SIZE);
	buffer->references = 1;
	pledged_frames += pages;
	for (uint32_t i = 0; i < pages; i++) {
		frame_zero(page_data(buffer->first + i));
		page_adopt(buffer->first + i, NULL);
		page_event(EVENT_CACHE_FILL, buffer->first + i);
		cache_insert(buffer->first + i, &buffer->object, i);
	}
	return &buffer->object;
}

paddr_t contiguous_address(struct object *object)
{
	return kernel_to_physical(page_data(buffer_of(object)->first));
}
