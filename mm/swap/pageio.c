/* The transfer of one page, which may take several requests, and what happens when it ends. */
#include "mm/swap/pageio.h"

#include "lib/errno.h"
#include "lib/log.h"
#include "lib/sleep.h"
#include "mm/cache.h"
#include "mm/entry.h"
#include "mm/swap/swap.h"
#include "mm/writer.h"

uint32_t pages_in_transfer, failed_swap_reads;

/* Nothing may map what a failed read left. The next fault on the page tries the disk again. */
static void read_ended(struct page *page)
{
	failed_swap_reads += page->failed && page->object == &swap_object;
	if (page->failed)
		page_discard(page);
	else
		page_free_if_unwanted(page);
}

/*
 * The page is still the only good copy. Swap offers other slots. A file has just the one place, so
 * the error goes to fsync, and an evicted page is given up when it has failed twice.
 */
static void write_failed(struct page *page)
{
	struct object *object = page->object;
	bool give_up = !object->ops->in_swap && page->retried && page->state == PAGE_OUTGOING;

	page->dirty = !give_up;
	page->retried = true;
	if (object == &swap_object) {
		swap_retire(page->index);
		cache_remove(page);
	} else if (!object->ops->in_swap) {
		object->write_error = -EIO;
	}
}

static void write_ended(struct page *page)
{
	if (page->failed)
		write_failed(page);
	else
		page->retried = false;
	page->failed = false;
	if (page->state == PAGE_OUTGOING && (page->entries || !page_is_anonymous(page)))
		page_written(page);
	else
		page_free_if_unwanted(page);
	writer_wake();
}

/* Runs in the disk's interrupt. */
static void part_done(void *context, int error)
{
	struct page *page = context;
	enum page_io io = page->io;

	if (error)
		page->failed = true;
	if (--page->io_parts)
		return;
	if (page->failed)
		page_event(EVENT_DISK_ERROR, page);
	page->io = IO_IDLE;
	if (--pages_in_transfer == 0)
		wake_up(&pages_in_transfer);
	wake_up(page);
	if (io == IO_READING)
		read_ended(page);
	else
		write_ended(page);
}

void page_io_add(struct page *page, struct disk *disk, uint32_t sector, uint32_t sectors,
		 uint32_t offset)
{
	page->io_parts++;
	disk_submit(&(struct disk_request){
		.disk = disk,
		.direction = page->io == IO_READING ? DISK_READ : DISK_WRITE,
		.sector = sector,
		.sectors = sectors,
		.data = (char *)page_data(page) + offset,
		.done = part_done,
		.context = page,
	});
}

void page_io_begin(struct page *page, enum page_io io)
{
	ASSERT(page->io == IO_IDLE && page->object);
	page->io = io;
	page->io_parts = 1; /* so that it cannot end before all its parts are submitted */
	pages_in_transfer++;
	if (io == IO_READING)
		return;

	/* Clean from now: a store during the write sets the bit again, and so does a failure. */
	page_collect_dirty(page);
	page->dirty = false;
	if (page->state == PAGE_MODIFIED)
		page_send_out(page);
	page_event(EVENT_WRITE, page);
}

void page_io_submit(struct page *page)
{
	struct object *object = page->object;

	part_done(page, page->io == IO_READING ? object->ops->read(object, page)
					       : object->ops->write(object, page));
}

void page_begin_read(struct page *page, struct object *object, uint32_t index, pte_t *entry)
{
	cache_insert(page, object, index); /* first, or a slot would lose its last user */
	if (entry)
		entry_attach(entry, page);
	page_io_begin(page, IO_READING);
}

void page_wait_for_read(struct page *page)
{
	while (page->io == IO_READING) {
		disk_start();
		sleep_on(page);
	}
}
