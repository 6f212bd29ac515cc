/*
 * Page faults. The entry, and failing that the region, says which kind a fault is:
 *
 *   entry      and                        kind
 *   empty      no file, and a read        read-zeroes     takes no frame
 *   or zeroes  no file, and a write       zero-fill
 *   empty      the file's page on disk    file-in         sleeps
 *   swapped    the slot's page on disk    swap-in         sleeps
 *   any other  the page is in memory      reclaim         no I/O
 *   read-only  a private region           copy-on-write
 *   read-only  a shared region            first write
 *
 * Anything may change during a sleep. So the page is marked busy and held, and afterwards the entry
 * is checked again.
 */
#include "mm/fault.h"

#include "lib/copy.h"
#include "lib/errno.h"
#include "lib/sleep.h"
#include "mm/cache.h"
#include "mm/fetch.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/swap/pageio.h"
#include "mm/swap/swap.h"
#include "mm/swap/tableswap.h"
#include "mm/writer.h"
#include "mm/zeroes.h"

enum fault_kind {
	FAULT_READ_ZEROES,
	FAULT_ZERO_FILL,
	FAULT_FILE_IN,
	FAULT_SWAP_IN,
	FAULT_RECLAIM,
	FAULT_COPY_ON_WRITE,
	FAULT_FIRST_WRITE,
	FAULT_SPURIOUS, /* the entry allows the access by now */
};

struct fault {
	struct space *space;
	uaddr_t address;
	bool write;
	const struct region *region;
	pte_t *entry;
	struct page *page; /* if it is in memory */
	bool announced;    /* to the resident-set policy */
};

/* Lets a local policy evict one of the process's own pages. It hears of each fault once. */
static void make_room(struct fault *fault, struct page *page)
{
	if (!fault->announced)
		resident_fault(fault->space, fault->address, page);
	fault->announced = true;
}

static struct page *take_frame(struct fault *fault)
{
	make_room(fault, NULL);
	return page_new(fault->space, fault->address);
}

static inline void count_fault(const struct fault *fault, enum event_kind kind,
			       const struct page *page)
{
	struct job *job = fault->space->job;

	event_emit(kind, job->pid, fault->address, page_frame(page));
	job->last_fault = event_counts[EVENT_FAULT];
	if (page->io == IO_READING && kind != EVENT_RECLAIM)
		job->major_faults++;
	else
		job->minor_faults++;
}

/* Whether stores to the page would be seen through this entry alone, now and later. */
static inline bool is_own_copy(const struct page *page)
{
	return page_has_one_entry(page) &&
	       (!page->object || (page->object == &swap_object && swap_users(page->index) == 1));
}

/* Makes the entry present, and lets go of the page that is parked there and held. */
static enum fault_result map_page(struct fault *fault, struct page *page)
{
	const struct region *region = fault->region;
	struct job *job = fault->space->job;

	entry_map(fault->entry, (region->access & ACCESS_WRITE) && is_own_copy(page),
		  region->locked);
	job->peak_resident = MAX(job->peak_resident, fault->space->resident);
	resident_mapped(fault->space, fault->address, page, fault->write);
	page_release(page);
	return FAULT_DONE;
}

/* The same for a page that may be on its way from the disk. */
static enum fault_result wait_and_map(struct fault *fault, struct page *page)
{
	page_wait_for_read(page);
	if (entry_page(*fault->entry) == page)
		return map_page(fault, page);

	/* The read failed, or the file was cut short meanwhile. */
	bool failed = page->failed;
	page_release(page);
	return failed ? FAULT_IO_ERROR : FAULT_AGAIN;
}

/* The first touch of a page that has no file: maps a new frame of zeroes. */
static enum fault_result fault_zero_fill(struct fault *fault)
{
	struct page *page = take_frame(fault);

	if (!page)
		return FAULT_NO_FRAME;
	count_fault(fault, EVENT_ZERO_FILL, page);
	frame_zero(page_data(page));
	page->dirty = true; /* no disk has a copy */
	entry_attach(fault->entry, page);
	fetch_report(fault->space, fault->region, fault->address, false);
	return map_page(fault, page);
}

/* A first touch that only reads needs no frame yet. */
static enum fault_result fault_read_zeroes(struct fault *fault)
{
	zeroes_map(fault->entry);
	count_fault(fault, EVENT_ZERO_PAGE, entry_page(*fault->entry));
	return FAULT_DONE;
}

/* Takes a frame, and sleeps until the disk has filled it with a page of the object. */
static enum fault_result read_and_map(struct fault *fault, enum event_kind kind,
				      struct object *object, uint32_t index)
{
	struct page *page = take_frame(fault);

	if (!page)
		return FAULT_NO_FRAME;
	page_begin_read(page, object, index, fault->entry);
	count_fault(fault, kind, page);
	page_io_submit(page);
	fetch_report(fault->space, fault->region, fault->address, true);
	return wait_and_map(fault, page);
}

static enum fault_result fault_file_in(struct fault *fault)
{
	uint32_t index = region_index(fault->region, fault->address);

	return read_and_map(fault, EVENT_FILE_IN, fault->region->object, index);
}

static enum fault_result fault_swap_in(struct fault *fault)
{
	return read_and_map(fault, EVENT_SWAP_IN, &swap_object, entry_slot(*fault->entry));
}

/* The page is on the free or the modified list, was read ahead, or is in use by another. */
static enum fault_result fault_reclaim(struct fault *fault)
{
	struct page *page = fault->page;

	if (buffering == BUFFERING_OFF && page_is_leaving(page)) {
		writer_wait(page); /* there is no way back but through the disk */
		return FAULT_AGAIN;
	}
	if (!entry_page(*fault->entry))
		entry_attach(fault->entry, page);
	make_room(fault, page);
	page_reclaim(page, fault->space);
	page_hold(page);
	count_fault(fault, EVENT_RECLAIM, page);
	fetch_judge(page, true);
	fetch_report(fault->space, fault->region, fault->address, false);
	return wait_and_map(fault, page);
}

/* A store to a private page that is read-only: maps a copy, unless nobody else has the page. */
static enum fault_result fault_copy_on_write(struct fault *fault)
{
	struct page *original = fault->page;

	page_hold(original);
	if (is_own_copy(original)) { /* the others have made their copies, or gone */
		fault->space->job->minor_faults++;
		return map_page(fault, original);
	}

	struct page *copy = take_frame(fault);
	if (copy) {
		count_fault(fault, EVENT_COPY_ON_WRITE, copy);
		frame_copy(page_data(copy), page_data(original));
		copy->dirty = true;
		entry_detach(fault->entry, 0);
		entry_attach(fault->entry, copy);
	}
	page_release(original);
	return copy ? map_page(fault, copy) : FAULT_NO_FRAME;
}

/* A shared page becomes writable only once its object has a place to write it back to. */
static enum fault_result fault_first_write(struct fault *fault)
{
	int error =
		object_reserve(fault->region->object, region_index(fault->region, fault->address));

	if (error)
		return error == -ENOSPC   ? FAULT_NO_ROOM
		       : error == -ENOMEM ? FAULT_NO_MEMORY
					  : FAULT_IO_ERROR;

	pte_t *entry = pagetable_find(fault->space, fault->address);
	if (!entry || !entry_is_present(*entry))
		return FAULT_AGAIN;
	entry_map(entry, true, fault->region->locked);
	resident_mapped(fault->space, fault->address, entry_page(*entry), true);
	return FAULT_DONE;
}

static enum fault_kind classify(const struct fault *fault)
{
	pte_t entry = *fault->entry;

	if (entry_is_present(entry)) {
		if (!fault->write || entry_is_writable(entry))
			return FAULT_SPURIOUS;
		return fault->region->shared ? FAULT_FIRST_WRITE : FAULT_COPY_ON_WRITE;
	}
	if (fault->page)
		return FAULT_RECLAIM;
	if (entry_slot(entry))
		return FAULT_SWAP_IN;
	if (fault->region->object)
		return FAULT_FILE_IN;
	return !fault->write && zeroes_will_do(fault->region) ? FAULT_READ_ZEROES : FAULT_ZERO_FILL;
}

static enum fault_result serve(struct fault *fault)
{
	const struct region *region = fault->region;

	if (region->object && region_index(region, fault->address) >= object_pages(region->object))
		return FAULT_PAST_END;
	fault->entry = pagetable_make(fault->space, fault->address);
	if (!fault->entry)
		return fault_table_in(fault->space, fault->address);
	if (fault->write && entry_is_zeroes(*fault->entry))
		zeroes_unmap(fault->entry);
	fault->page = cache_find_mapped(region, fault->address, *fault->entry);

	/* clang-format off */
	switch (classify(fault)) {
	case FAULT_READ_ZEROES:   return fault_read_zeroes(fault);
	case FAULT_ZERO_FILL:     return fault_zero_fill(fault);
	case FAULT_FILE_IN:       return fault_file_in(fault);       /* sleeps */
	case FAULT_SWAP_IN:       return fault_swap_in(fault);       /* sleeps */
	case FAULT_RECLAIM:       return fault_reclaim(fault);       /* still in memory: no I/O */
	case FAULT_COPY_ON_WRITE: return fault_copy_on_write(fault);
	case FAULT_FIRST_WRITE:   return fault_first_write(fault);
	case FAULT_SPURIOUS:      break;
	}
	/* clang-format on */
	return FAULT_DONE;
}

enum fault_result fault_handle(struct space *space, uaddr_t address, bool write)
{
	struct fault fault = { .space = space, .address = address, .write = write };

	event_emit(EVENT_FAULT, space->job->pid, address, 0);
	may_sleep();
	fault.region = region_find(space, address);
	if (!fault.region)
		fault.region = space_grow_stack(space, address);
	if (!fault.region)
		return FAULT_UNMAPPED;
	if (write ? !(fault.region->access & ACCESS_WRITE) : !fault.region->access)
		return FAULT_FORBIDDEN;

	for (;;) {
		enum fault_result result = serve(&fault);

		if (result == FAULT_NO_FRAME && frame_wait() < 0)
			return FAULT_NO_MEMORY;
		if (result != FAULT_NO_FRAME && result != FAULT_AGAIN)
			return result;
	}
}
