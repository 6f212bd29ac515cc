/* The virtual memory system as a whole. */
#include "mm/measure/vm.h"

#include "lib/errno.h"
#include "lib/log.h"
#include "lib/sleep.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/scanner.h"
#include "mm/swap/pageio.h"
#include "mm/swap/swap.h"
#include "mm/swap/swapon.h"
#include "mm/writer.h"

void vm_start(void)
{
	static const int swap_places[] = { 2, 3, 1 }; /* 0 is the root's */

	daemon_start("scanner", scanner_run);
	daemon_start("writer", writer_run);
	for (size_t i = 0; i < ARRAY_SIZE(swap_places); i++) {
		struct disk *disk = disk_at(swap_places[i]);
		int error = disk ? swap_on(disk, SWAP_DEFAULT_PRIORITY) : 0;

		if (error)
			log_notice("%s is not used for swap: %s", disk->name,
				   error == -EINVAL ? "it has no valid swap signature"
				   : error == -EIO  ? "its header cannot be read"
						    : "there is no memory for its map");
	}
}

static void count_user_page(struct vm_totals *totals, struct page *page)
{
	totals->swap_cached += page->object == &swap_object;
	if (page->state == PAGE_FREE_LIST)
		return;
	totals->locked += page_is_mlocked(page);
	if (page_is_anonymous(page)) {
		totals->anonymous++;
	} else if (page->object->ops->in_swap) {
		totals->shared++;
	} else {
		totals->file++;
		totals->mapped_file += page->entries != NULL;
		totals->dirty_file += page_is_dirty(page);
	}
}

void vm_count(struct vm_totals *totals)
{
	*totals = (struct vm_totals){
		.total = frames_total,
		.free = frames_free(),
		.free_list = pages_in_state[PAGE_FREE_LIST],
		.modified = pages_in_state[PAGE_MODIFIED],
		.outgoing = pages_in_state[PAGE_OUTGOING],
		.swap_total = swap_total_slots,
		.lotsfree = lotsfree,
		.desfree = desfree,
		.minfree = minfree,
	};
	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		totals->swap_free += area->free;
	for (struct page *page = frame_table; page < frame_table + frame_count; page++) {
		totals->kernel += page->state == PAGE_KERNEL;
		totals->tables += page->state == PAGE_TABLE;
		if (page->state >= PAGE_IN_USE)
			count_user_page(totals, page);
	}
}

void vm_settle(void)
{
	while (pages_in_transfer) {
		disk_start();
		sleep_on(&pages_in_transfer);
	}
	slab_shrink();
}
