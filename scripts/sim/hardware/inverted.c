/*
 * A hashed inverted table: one entry for each frame, whatever the processes and their sizes. A hash
 * of the page number picks an anchor, and the entries whose pages hash alike are chained from it.
 */
#include "scripts/sim/hardware/page_table.h"

#define ANCHORS_MAX (1u << 24)

static struct inverted_entry {
	struct virtual_page page;
	uint32_t next;
	bool used;
} * entries; /* by frame */

static uint32_t *anchors; /* the first frame of each chain, or NONE */
static uint32_t anchor_count, frames;

static void init(char **words, const struct geometry *geometry)
{
	anchor_count = frames = geometry->frames;
	if (parameter_text(words, "anchors"))
		anchor_count = (uint32_t)parameter_number(words, "anchors", 1, ANCHORS_MAX);
	entries = allocate(frames, sizeof *entries);
	anchors = allocate(anchor_count, sizeof *anchors);
	for (uint32_t i = 0; i < anchor_count; i++)
		anchors[i] = NONE;
}

/* Simple enough to work by hand. A typed example is process 0. */
static uint32_t hash(const struct virtual_page *page)
{
	return (uint32_t)((page->page + page->process) % anchor_count);
}

/* The link in the page's chain that holds `frame`; for NONE, the chain's end. */
static uint32_t *link_to(const struct virtual_page *page, uint32_t frame)
{
	uint32_t *link = &anchors[hash(page)];

	while (*link != frame)
		link = &entries[*link].next;
	return link;
}

static void map(const struct virtual_page *page, uint32_t frame)
{
	if (entries[frame].used)
		refuse_call("--map puts two pages in frame %u, which an inverted table cannot hold",
			    frame);
	*link_to(page, NONE) = frame;
	entries[frame] = (struct inverted_entry){ *page, NONE, true };
}

static void unmap(const struct virtual_page *page, uint32_t frame)
{
	*link_to(page, frame) = entries[frame].next;
	entries[frame].used = false;
}

static uint32_t walk(const struct virtual_page *page)
{
	uint32_t frame = anchors[hash(page)];

	walk_read("hash anchor", hash(page), "entry", frame);
	for (; frame != NONE; frame = entries[frame].next) {
		const struct inverted_entry *entry = &entries[frame];

		if (entry->page.page == page->page && entry->page.process == page->process) {
			walk_read("inverted table", frame, "match", frame);
			break;
		}
		walk_read("inverted table", frame, "next", entry->next);
	}
	return frame;
}

static void report(uint32_t processes)
{
	uint32_t chains = 0, longest = 0, chained = 0;

	for (uint32_t i = 0; i < anchor_count; i++) {
		uint32_t length = 0;

		for (uint32_t frame = anchors[i]; frame != NONE; frame = entries[frame].next)
			length++;
		chains += length > 0;
		chained += length;
		longest = MAX(longest, length);
	}
	ROW("table", TEXT("table", "inverted"), NUMBER("frames", frames),
	    NUMBER("anchors", anchor_count), NUMBER("chains", chains),
	    NUMBER("chained_entries", chained), NUMBER("longest_chain", longest));
}

PAGE_TABLE(inverted, "inverted", init, map, unmap, walk, report);
