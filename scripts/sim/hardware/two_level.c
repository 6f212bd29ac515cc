/*
 * A two-level table. The high bits of the page number index a root table, whose entry leads to the
 * table that the low bits index. That one is made when its first page comes in, and is then kept.
 */
#include "scripts/sim/hardware/page_table.h"
#include "scripts/sim/numbering.h"

static struct numbering root_slots; /* each process's root entries that have been looked at */
static struct entries roots, leaves;
static uint32_t tables;
static unsigned inner_bits;
static uint64_t last_page;

/* Unless it is given, a second-level table fills one page. */
static void init(char **words, const struct geometry *geometry)
{
	uint64_t page_size = parameter_power_of_two(words, "page-size", 2, PAGE_SIZE_MAX);
	unsigned page_bits = (unsigned)__builtin_popcountll(geometry->last_page);

	if (page_bits < 2)
		refuse_call("--address-bits must be from %d to 64 for two levels of such pages",
			    __builtin_ctzll(page_size) + 2);
	last_page = geometry->last_page;
	inner_bits = 1;
	while (geometry->entry_size << (inner_bits + 1) <= page_size && inner_bits + 1 < page_bits)
		inner_bits++;
	if (parameter_text(words, "inner-bits"))
		inner_bits = (unsigned)parameter_number(words, "inner-bits", 1, page_bits - 1);
}

static uint32_t root_slot(const struct virtual_page *page)
{
	return number_of(&root_slots, &(struct reference){ .page = page->page >> inner_bits,
							   .space = page->process });
}

static void map(const struct virtual_page *page, uint32_t frame)
{
	uint32_t slot = root_slot(page);

	if (entries_get(&roots, slot) == NONE)
		entries_set(&roots, slot, tables++);
	entries_set(&leaves, page->number, frame);
}

static void unmap(const struct virtual_page *page, uint32_t frame)
{
	entries_set(&leaves, page->number, NONE);
}

static uint32_t walk(const struct virtual_page *page)
{
	uint32_t table = entries_get(&roots, root_slot(page));
	uint32_t frame = entries_get(&leaves, page->number);

	walk_read("root table", page->page >> inner_bits, "page table", table);
	if (table == NONE)
		return NONE;
	walk_read("page table", page->page % (1ull << inner_bits), "frame", frame);
	return frame;
}

static void report(uint32_t processes)
{
	ROW("table", TEXT("table", "two-level"), NUMBER("roots", processes),
	    NUMBER("root_entries", (last_page >> inner_bits) + 1), NUMBER("inner_tables", tables),
	    NUMBER("inner_entries", 1ull << inner_bits), NUMBER("inner_bits", inner_bits));
}

PAGE_TABLE(two_level, "two-level", init, map, unmap, walk, report);
