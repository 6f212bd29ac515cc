/* Reading pages that no fault has asked for: for load control, madvise and the fetch policy. */
#include "mm/fetch.h"

#include "lib/setting.h"
#include "lib/sleep.h"
#include "mm/cache.h"
#include "mm/pagetable.h"
#include "mm/space/shared.h"
#include "mm/swap/pageio.h"
#include "mm/swap/swap.h"

const struct fetch_policy *fetch_policy;

uint32_t prepaging = true;
SETTING(prepaging, "fetch", "Read only the page of a fault, or also those likely to be wanted.",
	.words = WORDS("demand", "prepage"));

/* Whether a region's object has anything to read at an address. */
static bool is_stored(const struct region *region, uaddr_t address)
{
	struct object *object = region->object;
	uint32_t index = region_index(region, address);

	if (!object || index >= object_pages(object))
		return false;
	if (!object->ops->in_swap)
		return true;

	const slot_t *slot = shared_memory_slot(object, index);
	return slot && *slot;
}

bool fetch_page(struct space *space, const struct region *region, uaddr_t address, uint8_t note)
{
	pte_t *entry = pagetable_find(space, address);
	slot_t slot = entry ? entry_slot(*entry) : 0;

	if (cache_find_mapped(region, address, entry ? *entry : 0) ||
	    (!slot && !is_stored(region, address)))
		return true;

	struct page *page = page_new(space, address);
	if (!page)
		return false;
	if (slot)
		page_begin_read(page, &swap_object, slot, entry);
	else
		page_begin_read(page, region->object, region_index(region, address), entry);
	page->fetch_note = note;
	page_event(EVENT_READ_AHEAD, page);
	page_release(page);
	page_io_submit(page);
	return true;
}

void fetch_range(struct space *space, uaddr_t start, uaddr_t end)
{
	region_for_each (region, space, start, end) {
		uaddr_t address = MAX(start, region->start);

		while (address < MIN(end, region->end) && fetch_page(space, region, address, 0)) {
			address += PAGE_SIZE;
			if (address % TABLE_SPAN == 0)
				thread_pause();
		}
	}
	disk_start();
}
