/* Sharing at a fork, and copying at a store. Each is set up by hand, so neither needs the other. */
#include "mmu.h"

#include "mm/fault.c"

#define PAGES 4
#define SLOT  7

static struct process *parent, *child;

static void start(void)
{
	parent = new_process();
	child = new_process();
	add_region(parent, BASE, PAGES, READ_WRITE);
	add_region(child, BASE, PAGES, READ_WRITE);
}

/* A page full of one letter, mapped by the parent's entry. */
static struct page *give_page(uint32_t index, bool writable)
{
	struct page *page = page_new(&parent->space, 0);

	memset(page_data(page), 'p', PAGE_SIZE);
	entry_attach(&parent->table[index], page);
	entry_map(&parent->table[index], writable, false);
	page_release(page);
	return page;
}

/* The first page, as a fork should leave it. */
static struct page *share_page(void)
{
	struct page *page = give_page(0, false);

	entry_attach(&child->table[0], page);
	entry_map(&child->table[0], false, false);
	return page;
}

static uint32_t entries_of(const struct page *page)
{
	uint32_t count = 0;

	mapping_for_each (entry, page)
		count++;
	return count;
}

/* ---- The fork ---- */

CHECK(shares_frames)
{
	start();
	struct page *mapped = give_page(1, true), *parked = give_page(2, true);
	give_page(PAGES, true);
	entry_map(&parent->table[1], true, true);
	entry_park(&parent->table[2]);

	uint32_t before = frames_taken;
	entries_share(&parent->table[1], &child->table[1], PAGES - 1, true);
	EXPECT_COUNT("frames taken by the fork", frames_taken - before, 0);
	EXPECT(entry_page(child->table[1]) == mapped && entry_is_present(child->table[1]) &&
		       (child->table[1] & PTE_USER),
	       "the child cannot read a page that the parent has mapped");
	EXPECT(!(child->table[1] & PTE_LOCKED), "the child has inherited an mlock");
	EXPECT(entry_page(child->table[2]) == parked && !entry_is_present(child->table[2]),
	       "the child's entry is not parked where the parent's is");
	EXPECT(!child->table[3], "an empty entry is not empty in the child");
	EXPECT(!child->table[0] && !child->table[PAGES], "an entry outside the range has changed");
	EXPECT_COUNT("entries in a mapped page's chain", entries_of(mapped), 2);
	EXPECT_COUNT("entries in a parked page's chain", entries_of(parked), 2);
	EXPECT_COUNT("the child's resident pages", child->space.resident, 1);
}

CHECK(protects_both)
{
	start();
	give_page(0, true);
	give_page(1, true);
	parent->table[0] |= PTE_DIRTY;
	entries_share(&parent->table[0], &child->table[0], 1, true);
	entries_share(&parent->table[1], &child->table[1], 1, false);
	EXPECT(!entry_is_writable(child->table[0]) && !entry_is_writable(child->table[1]),
	       "the child can write without a fault");
	EXPECT(!entry_is_writable(parent->table[0]), "the parent can write to the child's page");
	EXPECT(entry_is_present(parent->table[0]), "the parent can no longer read");
	EXPECT(page_is_dirty(page_at(parent, BASE)), "the page's dirty bit was lost");
	EXPECT(entry_is_writable(parent->table[1]), "the parent cannot write to a shared region");
}

CHECK(flushes_the_tlb)
{
	start();
	for (uint32_t i = 0; i < PAGES; i++) {
		give_page(i, true);
		touch(parent, BASE + i * PAGE_SIZE, true);
	}
	entries_share(parent->table, child->table, PAGES, true);
	for (uint32_t i = 0; i < PAGES; i++)
		EXPECT(!entry_is_writable(parent->tlb[i]),
		       "the TLB still lets the parent write to page %u", i);
}

CHECK(shares_slots)
{
	start();
	give_page(0, true);
	entry_detach(&parent->table[0], SLOT);
	entries_share(parent->table, child->table, PAGES, true);
	EXPECT_COUNT("the slot in the child's entry", entry_slot(child->table[0]), SLOT);
	EXPECT_COUNT("the slot in the parent's entry", entry_slot(parent->table[0]), SLOT);
	EXPECT_COUNT("the slot's users", swap_users(SLOT), 2);
	EXPECT_COUNT("the child's swapped pages", child->space.swapped, 1);
}

/* ---- The store ---- */

CHECK(knows_its_own)
{
	static struct object file;

	start();
	struct page *page = give_page(1, false), *file_page = give_page(2, false);
	EXPECT(is_own_copy(page), "false for a page with one entry and no backing store");
	EXPECT(!is_own_copy(share_page()), "true for a page that two entries hold");
	cache_insert(file_page, &file, SLOT);
	cache_insert(page, &swap_object, SLOT);
	EXPECT(!is_own_copy(file_page), "true for a file's page");
	EXPECT(is_own_copy(page), "false for a page that is its slot's only user");
	swap_get(SLOT);
	EXPECT(!is_own_copy(page), "true for a page whose slot another process has yet to read");
}

CHECK(copies)
{
	start();
	struct page *original = share_page();
	touch(child, BASE, false);
	EXPECT(fault_handle(&child->space, BASE + 9, true) == FAULT_DONE, "the fault failed");

	struct page *copy = page_at(child, BASE);
	EXPECT(copy && copy != original, "the child has no frame of its own");
	EXPECT(entry_is_writable(child->table[0]), "the child still cannot write");
	EXPECT(!child->tlb[0], "the child's TLB still leads to the original");
	EXPECT(memcmp(page_data(copy), page_data(original), PAGE_SIZE) == 0,
	       "the copy differs from the original");
	EXPECT(page_is_dirty(copy), "the copy is clean, and would be lost if it were evicted now");
	EXPECT(page_at(parent, BASE) == original && *touch(parent, BASE, false) == 'p',
	       "the parent's page has changed");
	EXPECT_COUNT("entries in the original's chain", entries_of(original), 1);
	EXPECT_COUNT("entries in the copy's chain", entries_of(copy), 1);
	EXPECT_COUNT("the child's resident pages", child->space.resident, 1);
	EXPECT_COUNT("copies counted", event_counts[EVENT_COPY_ON_WRITE], 1);
}

CHECK(last_one_keeps_it)
{
	start();
	struct page *original = share_page();
	entry_detach(&child->table[0], 0);
	touch(parent, BASE, true);
	EXPECT(page_at(parent, BASE) == original, "a page that nobody shares was copied");
	EXPECT_COUNT("copies counted", event_counts[EVENT_COPY_ON_WRITE], 0);
	EXPECT_COUNT("the process's minor faults", parent->job.minor_faults, 1);
	EXPECT_COUNT("holds on the page after the fault", original->holds, 0);
}

static void expect_original_held(void)
{
	EXPECT(page_at(parent, BASE)->holds,
	       "the original could be evicted to make room for its copy");
}

CHECK(holds_the_original)
{
	start();
	struct page *original = share_page();
	on_making_room = expect_original_held;
	buddy_free_frames = 0;
	EXPECT(*touch(child, BASE, true) == 'p', "after a wait for a frame, the data is gone");
	EXPECT_COUNT("waits for a frame", frame_waits, 1);
	EXPECT_COUNT("holds on the original after the fault", original->holds, 0);
	EXPECT_COUNT("holds on the copy after the fault", page_at(child, BASE)->holds, 0);
}
