/*
 * Entries of page tables. The MMU ignores an entry that is not present, so the kernel keeps its
 * own notes there:
 *
 *            31        12  11  10   9   8   6   5   2   1   0
 *   mapped  |   frame    | before| now|lock| - | D | A | U | W | 1 |
 *   zeroes  | zero frame |    0  |  0 |  0 | - | 0 | A | U | 0 | 1 |  see zeroes.h
 *   parked  |   frame    | before| now|lock| 1 |                 0 |  in memory, but traps
 *   swapped |   slot     | before| now|  0 | 0 |                 0 |
 *   empty   |     0      | before| now|  0 | 0 |                 0 |  the region says what is here
 *
 * The entries that hold one frame, mapped or parked, form a chain from its descriptor. Nothing here
 * sleeps or allocates.
 */
#pragma once

#include "mm/page.h"

/* Intel SDM volume 3, section 4.3. */
#define PTE_PRESENT  0x001u
#define PTE_WRITABLE 0x002u
#define PTE_USER     0x004u
#define PTE_ACCESSED 0x020u
#define PTE_DIRTY    0x040u
#define PTE_LARGE    0x080u /* in a directory: a 4 MiB page */

/* Ours. */
#define PTE_PARKED      0x100u
#define PTE_LOCKED      0x200u /* by mlock */
#define PTE_USED_NOW    0x400u /* in this working-set window */
#define PTE_USED_BEFORE 0x800u /* in the last one */
#define PTE_WORKING_SET (PTE_USED_NOW | PTE_USED_BEFORE)

#define TABLE_ENTRIES 1024u
#define TABLE_SHIFT   22
#define TABLE_SPAN    (1u << TABLE_SHIFT) /* bytes that one table maps */

static inline bool entry_is_present(pte_t entry)
{
	return entry & PTE_PRESENT;
}

/* Whether a directory's entry leads to a table, and not to nothing or to a 4 MiB page. */
static inline bool entry_is_table(pte_t entry)
{
	return (entry & (PTE_PRESENT | PTE_LARGE)) == PTE_PRESENT;
}

static inline bool entry_is_writable(pte_t entry)
{
	return entry & PTE_WRITABLE;
}

static inline bool entry_is_in_working_set(pte_t entry)
{
	return entry & PTE_WORKING_SET;
}

/* Whether it maps the one frame that stands for all memory that has only been read: zeroes.h. */
static inline bool entry_is_zeroes(pte_t entry)
{
	extern uint8_t page_of_zeroes[PAGE_SIZE];

	return entry_is_present(entry) &&
	       ROUND_DOWN(entry, PAGE_SIZE) == kernel_to_physical(page_of_zeroes);
}

/* The page of a mapped or parked entry, else NULL. */
static inline struct page *entry_page(pte_t entry)
{
	return entry & (PTE_PRESENT | PTE_PARKED) ? &frame_table[entry >> PAGE_SHIFT] : NULL;
}

/* The slot of a swapped entry, else 0. */
static inline slot_t entry_slot(pte_t entry)
{
	return entry & (PTE_PRESENT | PTE_PARKED) ? 0 : entry >> PAGE_SHIFT;
}

/* Where an entry lies tells whose it is, and what it maps. */
static inline uint32_t entry_index(const pte_t *entry)
{
	return (uintptr_t)entry % PAGE_SIZE / sizeof(*entry);
}

static inline struct space *entry_space(const pte_t *entry)
{
	return page_containing(entry)->table.space;
}

static inline uaddr_t entry_address(const pte_t *entry)
{
	return page_containing(entry)->table.base + entry_index(entry) * PAGE_SIZE;
}

/* The link from an entry to the next in its page's chain. */
static inline pte_t **entry_link(const pte_t *entry)
{
	return &page_containing(entry)->table.links[entry_index(entry)];
}

/* Declares `entry` and visits each one that holds the page. */
#define mapping_for_each(entry, page)                                                              \
	for (pte_t *entry = (page)->entries; entry; entry = *entry_link(entry))

static inline bool page_has_one_entry(const struct page *page)
{
	return page->entries && !*entry_link(page->entries);
}

/* Parks an empty or swapped entry on a page. */
void entry_attach(pte_t *entry, struct page *page);

/* Makes a parked entry present, or changes the rights of one that is. */
void entry_map(pte_t *entry, bool writable, bool locked);

/* Makes an entry that holds a frame trap, and hands its use and dirty bits to the page. */
void entry_park(pte_t *entry);

/* Takes an entry off its page, leaving it swapped to `slot`, or empty if that is 0. */
void entry_detach(pte_t *entry, slot_t slot);

void entry_forbid_writes(pte_t *entry);
void entry_unlock(pte_t *entry);

/* Move one of the MMU's bits into the page's descriptor, so that the MMU will set it afresh. */
void entry_collect_used(pte_t *entry);
void entry_collect_dirty(pte_t *entry);

/* Ends a working-set window: what was used now was used before, and what was before is over. */
void entry_age(pte_t *entry);

/* Moves an entry of any kind to an empty place in the same space. */
void entry_move(pte_t *from, pte_t *to);

/* Follows a page that has moved to another frame. */
void entry_redirect(pte_t *entry, const struct page *page);

/* For fork: fills the child's empty entries from `count` of the parent's, within one table. */
void entries_share(pte_t *parent, pte_t *child, uint32_t count, bool copy_on_write);

/* Empties `count` entries within one table, and lets go of their pages and slots. */
void entries_clear(pte_t *first, uint32_t count);
