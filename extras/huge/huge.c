/*
 * 4 MiB pages. A directory entry with PTE_LARGE maps 1024 contiguous frames by itself, with no
 * table, and takes one place in the TLB instead of 1024. A huge page is found when it is mapped,
 * carries its region's full rights and is never paged out, so it never faults and the pager never
 * meets it. The `holds` of its first frame counts the directories that lead to it.
 */
#include "lib/errno.h"
#include "lib/log.h"
#include "lib/plug.h"
#include "lib/string.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/shortage/compact.h"
#include "mm/space/range.h"
#include "mm/space/region_ops.h"

#define HUGE_SIZE  TABLE_SPAN
#define HUGE_ORDER (TABLE_SHIFT - PAGE_SHIFT)

/* Declares `address` and visits the huge pages of a region that lie in [from, to). */
#define huge_for_each(address, region, from, to)                                                   \
	for (uaddr_t address = MAX((region)->start, from); address < MIN((region)->end, to);       \
	     address += HUGE_SIZE)

/* The first frame of the huge page that holds the address, or NULL. */
static struct page *huge_page_at(const struct space *space, uaddr_t address)
{
	pte_t entry = *directory_entry_for(space, address);

	return entry & PTE_LARGE ? &frame_table[entry >> PAGE_SHIFT] : NULL;
}

static void set_entry(struct space *space, uaddr_t address, const struct page *page,
		      unsigned access)
{
	*directory_entry_for(space, address) =
		(page ? page_frame(page) << PAGE_SHIFT | PTE_LARGE : 0) |
		(access ? PTE_PRESENT | PTE_USER : 0) | (access & ACCESS_WRITE ? PTE_WRITABLE : 0);
	tlb_forget(space, address);
}

static struct page *huge_alloc(void)
{
	struct page *page = allocation_must_fail() ? NULL : compact_alloc_bulk(HUGE_ORDER);

	if (page)
		page->holds = 0;
	return page;
}

static void attach(struct space *space, uaddr_t address, struct page *page, unsigned access)
{
	ASSERT(*directory_entry_for(space, address) == 0);
	page->holds++;
	set_entry(space, address, page, access);
}

/* Finds all its frames first. */
static int huge_map(struct space *space, const struct region *model)
{
	struct list pages = LIST_EMPTY(pages);
	int error = region_size(model) / PAGE_SIZE < frames_total ? 0 : -ENOMEM;

	for (uint32_t size = 0; !error && size < region_size(model); size += HUGE_SIZE) {
		struct page *page = huge_alloc();

		if (page)
			list_append(&pages, &page->link);
		else
			error = -ENOMEM;
	}
	if (!error)
		error = space_map(space, model);
	if (!error)
		range_unmap(space, model->start, model->end); /* an empty table may be in the way */

	uaddr_t address = model->start;
	list_for_each (page, &pages, struct page, link) {
		if (error) {
			frame_free(page, HUGE_ORDER);
		} else {
			memset(page_data(page), 0, HUGE_SIZE);
			attach(space, address, page, model->access);
			address += HUGE_SIZE;
		}
	}
	return error;
}

/* Copying at once lets fork fail cleanly. A later copy that found no block would have to kill. */
static int huge_fork(struct space *parent, struct space *child, const struct region *region)
{
	huge_for_each (address, region, USER_START, USER_END) {
		struct page *original = huge_page_at(parent, address);
		struct page *page = region->shared ? original : huge_alloc();

		if (!page)
			return -ENOMEM;
		if (page != original)
			memcpy(page_data(page), page_data(original), HUGE_SIZE);
		attach(child, address, page, region->access);
	}
	return 0;
}

static void huge_protect(struct space *space, const struct region *region, uaddr_t start,
			 uaddr_t end)
{
	huge_for_each (address, region, start, end)
		set_entry(space, address, huge_page_at(space, address), region->access);
}

static void huge_unmap(struct space *space, const struct region *region, uaddr_t start, uaddr_t end)
{
	huge_for_each (address, region, start, end) {
		struct page *page = huge_page_at(space, address);

		set_entry(space, address, NULL, 0);
		if (page && --page->holds == 0)
			frame_free(page, HUGE_ORDER);
	}
}

static pfn_t huge_frame_at(const struct space *space, uaddr_t address)
{
	return (*directory_entry_for(space, address) >> PAGE_SHIFT) +
	       address % HUGE_SIZE / PAGE_SIZE;
}

PLUG_IN(huge)
{
	static const struct region_ops ops = { .page_size = HUGE_SIZE,
					       .map = huge_map,
					       .fork = huge_fork,
					       .protect = huge_protect,
					       .unmap = huge_unmap,
					       .frame_at = huge_frame_at };

	large_region_ops = &ops;
}
