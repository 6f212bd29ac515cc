/* The pages of a file: fetching them for read and write, writing them back, and dropping them. */
#include "mm/object.h"

#include "kernel/lib/errno.h"
#include "kernel/lib/sleep.h"
#include "kernel/lib/string.h"
#include "mm/cache.h"
#include "mm/copy.h"
#include "mm/frame.h"
#include "mm/job.h"
#include "mm/pageio.h"
#include "mm/readahead.h"

/* Neighbours that next_page tries by their index, before it searches all the object's pages. */
#define PROBES 64

void object_init(struct object *object, const struct object_ops *ops, uint64_t size)
{
	*object = (struct object){ .ops = ops, .size = size };
	list_init(&object->pages);
}

/* Finds or makes the page and holds it, without waiting for its read. NULL: no frame. */
static struct page *find_or_start(struct object *object, uint32_t index, bool fill)
{
	struct page *page = cache_find(object, index);

	if (page) {
		page_take_back(page);
		page_hold(page);
		return page;
	}
	page = page_new(NULL, index * PAGE_SIZE);
	if (!page)
		return NULL;
	event_emit(EVENT_CACHE_FILL, current_job ? current_job->pid : 0, 0, page_frame(page));
	if (fill) {
		page_begin_read(page, object, index, NULL);
		page_io_submit(page);
	} else {
		frame_zero(page_data(page));
		cache_insert(page, object, index);
	}
	return page;
}

int object_get_page(struct object *object, uint32_t index, bool fill, struct page **result)
{
	struct page *page;

	may_sleep();
	while (!(page = find_or_start(object, index, fill)))
		if (frame_wait() < 0)
			return -ENOMEM;
	if (fill)
		readahead_file(object, index, page->io == IO_READING);
	page_wait_for_read(page);
	if (page->failed && !page->object) {
		page_release(page);
		return -EIO;
	}
	page->used = true;
	*result = page;
	return 0;
}

void object_prefetch(struct object *object, uint32_t first, uint32_t count)
{
	for (uint32_t index = first; index - first < count && index < object_pages(object);
	     index++) {
		if (cache_find(object, index))
			continue;

		struct page *page = page_new(NULL, index * PAGE_SIZE);
		if (!page)
			break;
		page_event(EVENT_READ_AHEAD, page);
		page_begin_read(page, object, index, NULL);
		page_io_submit(page);
		page_release(page);
	}
	disk_start();
}

void object_dirty_page(struct page *page)
{
	page->dirty = true;
}

/* The page in memory with the lowest index in [first, end), or NULL. */
static struct page *next_page(struct object *object, uint32_t first, uint32_t end)
{
	struct page *lowest = NULL;

	for (uint32_t index = first; index < end && index - first < PROBES; index++) {
		struct page *page = cache_find(object, index);

		if (page || !object->page_count)
			return page;
	}
	if (first >= end || end - first <= PROBES)
		return NULL;
	list_for_each (page, &object->pages, struct page, sibling)
		if (page->index >= first && page->index < (lowest ? lowest->index : end))
			lowest = page;
	return lowest;
}

/* The same, once it is idle. After a sleep the frame may be anyone's, so it looks again. */
static struct page *next_idle_page(struct object *object, uint32_t first, uint32_t end)
{
	struct page *page;

	while ((page = next_page(object, first, end)) && page->io != IO_IDLE) {
		disk_start();
		sleep_on(page);
	}
	return page;
}

int object_sync(struct object *object, uint32_t first, uint32_t end)
{
	struct page *page;

	if (object->ops->in_swap)
		return 0;
	for (uint32_t index = first; (page = next_idle_page(object, index, end));) {
		index = page->index + 1;
		if (page_is_dirty(page)) {
			page_io_begin(page, IO_WRITING);
			page_io_submit(page);
		}
	}
	for (uint32_t index = first; (page = next_idle_page(object, index, end));)
		index = page->index + 1;

	int error = object->write_error;
	object->write_error = 0;
	return error;
}

void object_discard(struct object *object, uint32_t first, uint32_t end)
{
	struct page *page;

	/* From `first` again after each sleep, in case a page has come in behind. */
	while ((page = next_idle_page(object, first, end))) {
		do {
			uint32_t index = page->index;

			page_discard(page);
			page = next_page(object, index + 1, end);
		} while (page && page->io == IO_IDLE);
	}
}

void object_truncate(struct object *object, uint64_t size)
{
	uint32_t last = (uint32_t)(size / PAGE_SIZE);
	uint32_t kept = (uint32_t)(size % PAGE_SIZE);

	object->size = size;
	object_discard(object, object_pages(object), UINT32_MAX);

	struct page *page = kept ? next_idle_page(object, last, last + 1) : NULL;
	if (page)
		memset((char *)page_data(page) + kept, 0, PAGE_SIZE - kept);
}
