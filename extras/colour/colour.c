/*
 * Page colouring. A large cache is indexed by physical address, so frames whose numbers agree
 * modulo (cache size / ways / page size) compete for the same lines: they have the same colour. If
 * frames are handed out blindly, a program's neighbouring pages may all compete, and its speed
 * changes from run to run. Giving each page the colour of its virtual address spreads them evenly.
 */
#include "lib/event.h"
#include "lib/plug.h"
#include "lib/setting.h"
#include "mm/alloc/buddy.h"
#include "mm/chooser.h"
#include "mm/policy/pool.h"
#include "mm/shortage/compact.h"
#include "mm/shortage/threshold.h"

#define COLOURS_MAX 64
#define PATIENCE    (16 * colours) /* how far down a list it is worth looking */

static uint32_t colours = 1;

/* The first frame of the colour in a list of blocks of 2^order frames, or NULL. */
static struct page *find_in(struct list *blocks, unsigned order, uint32_t colour)
{
	uint32_t looked = 0;

	list_for_each (block, blocks, struct page, link) {
		uint32_t offset = (colour - page_frame(block)) % colours;

		if (offset < 1u << order)
			return block + offset;
		if (++looked == PATIENCE)
			break;
	}
	return NULL;
}

/* A frame of the colour that is free, or whose page is on its way out; or NULL. */
static struct page *find_unused(uint32_t colour)
{
	struct page *page = NULL;

	for (unsigned order = 0; !page && order < BUDDY_ORDERS; order++)
		page = find_in(&buddy_lists[order], order, colour);
	if (!page)
		page = find_in(&free_list, 0, colour);
	return page ? page : find_in(&modified_list, 0, colour);
}

/*
 * The scanner is blind to colour, so in a full memory one colour or another is always running out.
 * Then this evicts a page of that colour that has not been used lately. Returns it, or NULL.
 */
static struct page *evict_one(uint32_t colour)
{
	static uint32_t hands[COLOURS_MAX];
	uint32_t frames = frame_count / colours;

	for (uint32_t looked = 0; looked < MIN(frames, PATIENCE); looked++) {
		struct page *page = &frame_table[hands[colour]++ % frames * colours + colour];

		if (page->state == PAGE_IN_USE && page->io == IO_IDLE && page_may_go(page) &&
		    !page_is_used(page)) {
			page_evict(page);
			return page;
		}
	}
	return NULL;
}

/* A frame of the address's colour, if that can be had without sleeping. */
static struct page *colour_alloc(uaddr_t address)
{
	uint32_t colour = address / PAGE_SIZE % colours;
	struct page *page = find_unused(colour);

	if (!page && buddy_free_frames < lotsfree)
		page = evict_one(colour);
	/* A dirty page need not be waited for: it can be written from a frame of any colour. */
	if (page && compact_take(page))
		return page;
	event_emit(EVENT_OFF_CHOICE, 0, address, 0);
	return buddy_alloc_movable();
}

static const char *change_colours(uint32_t count)
{
	if (count & (count - 1))
		return "a cache has a power of two: 1, 2, 4, 8, 16, 32 or 64";
	frame_chooser = count > 1 ? colour_alloc : NULL;
	return NULL;
}

SETTING(colours, "colours", "Give each page a frame of its own colour, out of so many; 1 is off.",
	.min = 1, .max = COLOURS_MAX, .change = change_colours);

PLUG_IN(colour)
{
	event_counter_names[EVENT_OFF_CHOICE] = "frames_off_colour";
}
