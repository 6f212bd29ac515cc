/* A one-level table: an entry for every possible page. One read, but a vast table. */
#include "scripts/sim/hardware/page_table.h"

static struct entries entries;
static uint64_t last_page;

static void init(char **words, const struct geometry *geometry)
{
	last_page = geometry->last_page;
}

static void map(const struct virtual_page *page, uint32_t frame)
{
	entries_set(&entries, page->number, frame);
}

static void unmap(const struct virtual_page *page, uint32_t frame)
{
	entries_set(&entries, page->number, NONE);
}

static uint32_t walk(const struct virtual_page *page)
{
	uint32_t frame = entries_get(&entries, page->number);

	walk_read("page table", page->page, "frame", frame);
	return frame;
}

static void report(uint32_t processes)
{
	ROW("table", TEXT("table", "one-level"), NUMBER("roots", processes),
	    NUMBER("root_entries", last_page + 1));
}

PAGE_TABLE(one_level, "one-level", init, map, unmap, walk, report);
