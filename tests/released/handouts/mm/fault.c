/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/fault.h"
#include "kernel/lib/errno.h"
#include "kernel/lib/log.h"
#include "kernel/lib/sleep.h"
#include "mm/cache.h"
#include "mm/copy.h"
#include "mm/frame.h"
#include "mm/pageio.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/swap.h"
#include "mm/tableswap.h"
#include "mm/writer.h"

static inline bool is_own_copy(const struct page *page)
{
	return page_has_one_entry(page) &&
	       (!page->object || (page->object == &swap_object && swap_users(page->index) == 1));
}

static enum fault_result fault_zero_fill(struct fault *fault)
{
	struct page *page = take_frame(fault);

	if (!page)
		return FAULT_NO_FRAME;
	count_fault(fault, EVENT_ZERO_FILL, page);
	frame_zero(page_data(page));
	page->dirty = true; /* no disk has a copy */
	entry_attach(fault->entry, page);
	readahead_observe(fault->space, fault->region, fault->address, false);
	return map_page(fault, page);
}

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
