/* The pages of a file: fetching them for read and write, writing them back, and dropping them. */
#include "mm/space/object.h"

#include "lib/copy.h"
#include "lib/errno.h"
#include "lib/sleep.h"
#include "lib/string.h"
#include "mm/cache.h"
#include "mm/fetch.h"
#include "mm/frame.h"
#include "mm/job.h"
#include "mm/swap/pageio.h"

#define PAGES_PER_PAUSE 1024

void object_init(struct object *object, const struct object_ops *ops, uint64_t size)
{
	*object = (struct object){ .ops = ops, .size = size };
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
	if (fill && fetch_policy)
		fetch_policy->read(object, index, page->io == IO_READING);
	page_wait_for_read(page);
	if (page->failed && !page->object) {
		page_release(page);
		return -EIO;
	}
	page->used = true;
	*result = page;
	return 0;
}

void object_dirty_page(struct page *page)
{
	page->dirty = true;
}

/*
 * The page in memory with the lowest index in [first, end), once it is idle; or NULL. After a sleep
 * the frame may be anyone's, so it looks again. Every walk goes through here, and a long one lets
 * others run.
 */
static struct page *next_idle_page(struct object *object, uint32_t first, uint32_t end)
{
	static uint32_t visits;

	if (++visits % PAGES_PER_PAUSE == 0)
		thread_pause();
	for (;;) {
		struct page *page = cache_find_from(object, first);

		if (!page || page->index >= end)
			return NULL;
		if (page->io == IO_IDLE)
			return page;
		disk_start();
		sleep_on(page);
	}
}

int object_sync(struct object *object, uint32_t first, uint32_t end)
{
	uint32_t written_first = end, written_end = first;
	struct page *page;

	if (object->ops->in_swap)
		return 0;
	for (uint32_t index = first; (page = next_idle_page(object, index, end));) {
		index = page->index + 1;
		if (page_is_dirty(page)) {
			written_first = MIN(written_first, page->index);
			written_end = index;
			page_io_begin(page, IO_WRITING);
			page_io_submit(page);
		}
	}
	while ((page = next_idle_page(object, written_first, written_end)))
		written_first = page->index + 1;

	int error = object->write_error;
	object->write_error = 0;
	return error;
}

void object_discard(struct object *object, uint32_t first, uint32_t end)
{
	/* From `first` each time, in case a page has come in behind during a sleep. */
	for (struct page *page; (page = next_idle_page(object, first, end));)
		page_discard(page);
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
