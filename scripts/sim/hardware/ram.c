/* What the two buddy allocators expect of a kernel. */
#include "scripts/sim/hardware/ram.h"

#include <string.h>

#include "lib/event.h"
#include "mm/alloc/buddy.h"
#include "scripts/sim/hardware/allocation.h"

static _Alignas(PAGE_SIZE) char ram[RAM_FRAMES_MAX * PAGE_SIZE];
static struct page descriptors[RAM_FRAMES_MAX];

char *host_ram = ram;

void ram_init(uint32_t frames)
{
	memset(descriptors, 0, sizeof descriptors);
	memset(event_counts, 0, sizeof event_counts);
	frame_table = descriptors;
	frame_count = frames;
	buddy_init();
	for (pfn_t frame = 0; frame < frames; frame++)
		buddy_free(&frame_table[frame], 0);
}

void ram_print_free(uint64_t frame_size)
{
	for (unsigned order = 0; order < BUDDY_ORDERS; order++) {
		list_for_each (block, &buddy_lists[order], struct page, link)
			allocation_print_block(page_frame(block) * frame_size, frame_size << order,
					       "free", NULL);
	}
}
