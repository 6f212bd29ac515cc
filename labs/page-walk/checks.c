/* The page-table walk, against tables that are built by hand. */
#include "ram.h"

/* The host may not load CR3 or flush its TLB. */
#define __asm__
#define volatile(...)
#include "mm/pagetable.c"

#define ALL_RIGHTS (PTE_PRESENT | PTE_WRITABLE | PTE_USER)
#define SWAPPED    (5u << PAGE_SHIFT)

pte_t kernel_directory[TABLE_ENTRIES];

static struct space space;
static const uaddr_t addresses[] = { 0x00010000, 0x08049abc, 0x403ff000, 0x40400fff, 0xbfffffff };

/* Gives the space a directory, if it has none yet. */
static pte_t *upper_entry(uaddr_t address)
{
	if (!space.directory)
		space.directory = page_data(frame_alloc(0));
	return directory_entry_for(&space, address);
}

/* Returns the address's entry in the new table. */
static pte_t *build_table(uaddr_t address)
{
	struct page *table = pagetable_alloc();

	*upper_entry(address) = page_frame(table) * PAGE_SIZE + ALL_RIGHTS + PTE_ACCESSED;
	table->state = PAGE_TABLE;
	table->table.space = &space;
	table->table.base = address & -TABLE_SPAN;
	space.tables++;
	tables_in_memory++;
	return (pte_t *)page_data(table) + address % TABLE_SPAN / PAGE_SIZE;
}

static void expect_tables(uint32_t count)
{
	EXPECT_COUNT("space->tables", space.tables, count);
	EXPECT_COUNT("tables_in_memory", tables_in_memory, count);
	EXPECT_COUNT("frames in use for tables", frames_taken - 1, count * FRAMES_PER_TABLE);
}

CHECK(finds_entries)
{
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		pte_t *entry = build_table(addresses[i]);
		pte_t *found = pagetable_find(&space, addresses[i]);

		EXPECT(found == entry, "the entry for %#x is at %p, not %p", addresses[i], entry,
		       found);
	}
}

CHECK(finds_no_table)
{
	build_table(0);
	*upper_entry(2 * TABLE_SPAN) = SWAPPED;
	*upper_entry(3 * TABLE_SPAN) = ALL_RIGHTS | PTE_LARGE;
	EXPECT(pagetable_find(&space, USER_START), "NULL for an address that has a table");
	EXPECT(!pagetable_find(&space, TABLE_SPAN + USER_START), "an entry, but there is no table");
	EXPECT(!pagetable_find(&space, 2 * TABLE_SPAN), "an entry, but the table is in swap");
	EXPECT(!pagetable_find(&space, 3 * TABLE_SPAN), "an entry inside a 4 MiB page");
}

CHECK(inserts_for_the_mmu)
{
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		pte_t *entry = upper_entry(addresses[i]);
		struct page *table = pagetable_alloc();
		pte_t wanted = page_frame(table) * PAGE_SIZE + ALL_RIGHTS;

		pagetable_insert(&space, addresses[i], table);
		EXPECT((*entry & ~PTE_ACCESSED) == wanted,
		       "the directory's entry for %#x is %#x, not %#x", addresses[i], *entry,
		       wanted);
	}
}

CHECK(inserts_for_the_kernel)
{
	upper_entry(0);
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		struct page *table = pagetable_alloc();

		pagetable_insert(&space, addresses[i], table);
		EXPECT(table->state == PAGE_TABLE, "the frame's state is not PAGE_TABLE");
		EXPECT(entry_space(page_data(table)) == &space,
		       "the table does not know its space");
		EXPECT(entry_address(page_data(table)) == (addresses[i] & -TABLE_SPAN),
		       "the table for %#x says that it begins at %#x", addresses[i],
		       table->table.base);
		expect_tables(i + 1);
	}
}

CHECK(makes_tables)
{
	upper_entry(0);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(addresses); i++) {
		uaddr_t address = addresses[i % ARRAY_SIZE(addresses)];
		pte_t *entry = pagetable_make(&space, address);

		EXPECT(entry && entry_address(entry) == (address & -PAGE_SIZE),
		       "that is not the entry for %#x", address);
		EXPECT(space.table_in_hand == (address & -TABLE_SPAN),
		       "after %#x the table in hand is %#x", address, space.table_in_hand);
		expect_tables(MIN(i + 1, ARRAY_SIZE(addresses)));
	}
}

CHECK(makes_no_table)
{
	*upper_entry(TABLE_SPAN) = SWAPPED;
	*upper_entry(2 * TABLE_SPAN) = ALL_RIGHTS | PTE_LARGE;
	EXPECT(!pagetable_make(&space, TABLE_SPAN) && *upper_entry(TABLE_SPAN) == SWAPPED,
	       "a table that is in swap was replaced, and all its pages lost");
	EXPECT(!pagetable_make(&space, 2 * TABLE_SPAN), "an entry inside a 4 MiB page");
	for (buddy_free_frames = 0; buddy_free_frames < FRAMES_PER_TABLE; buddy_free_frames++) {
		EXPECT(!pagetable_make(&space, USER_START) && !*upper_entry(USER_START),
		       "a table, though there were not the frames for one");
		expect_tables(0);
	}
	EXPECT(pagetable_make(&space, USER_START), "NULL, though there are frames again");
}

static void expect_span(struct span *span, uaddr_t limit, struct span wanted)
{
	EXPECT(span_next(&space, span, limit), "the span from %#x was missed", wanted.start);
	EXPECT(span->start == wanted.start && span->end == wanted.end,
	       "the span is %#x to %#x, not %#x to %#x", span->start, span->end, wanted.start,
	       wanted.end);
	EXPECT(span->entries == wanted.entries, "`entries` is not the entry for %#x", wanted.start);
	EXPECT_COUNT("the span's count", span->count, wanted.count);
}

CHECK(visits_spans)
{
	const uaddr_t limit = 0x01803000;
	struct span first = { 0x003fe000, 0x00400000, build_table(0x003fe000), 2 };
	struct span whole = { 0x00400000, 0x00800000, build_table(0x00400000), TABLE_ENTRIES };
	struct span last = { 0x01800000, limit, build_table(0x01800000), 3 };
	struct span span = { .end = first.start };

	*upper_entry(0x00c00000) = SWAPPED;
	*upper_entry(0x01000000) = ALL_RIGHTS | PTE_LARGE;
	expect_span(&span, limit, first);
	expect_span(&span, limit, whole);
	expect_span(&span, limit, last);
	EXPECT(!span_next(&space, &span, limit), "a span past the limit");
	span.end = whole.end + PAGE_SIZE;
	expect_span(&span, limit, last);
	span.end = whole.end;
	EXPECT(!span_next(&space, &span, last.start), "a span in a range that has no table");
}

CHECK(prunes)
{
	const uaddr_t middle = TABLE_SPAN + TABLE_SPAN / 2;
	pte_t *entries = build_table(TABLE_SPAN);

	pagetable_prune(&space, 0);
	for (uint32_t i = 0; i < TABLE_ENTRIES; i += TABLE_ENTRIES - 1) {
		entries[i] = SWAPPED;
		pagetable_prune(&space, middle);
		EXPECT(*upper_entry(middle), "a table was freed while entry %u held a slot", i);
		entries[i] = 0;
	}
	pagetable_prune(&space, middle);
	EXPECT(!*upper_entry(middle), "an empty table is still in the directory");
	expect_tables(0);
}
