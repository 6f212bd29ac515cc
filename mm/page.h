/*
 * The life of a user's page. Its descriptor (mm/alloc/frametable.h) moves through these states:
 *
 *             page_new                 page_evict, dirty
 *   BUDDY ---------------> IN_USE ------------------------> MODIFIED
 *     ^                    ^  |  ^---- page_reclaim --------'  |  the writer
 *     | page_discard       |  | page_evict, clean              v
 *     |       page_reclaim |  v                             OUTGOING
 *     '------------------ FREE_LIST <--------------------------'  written
 *
 * Until its frame is reused, an evicted page keeps its contents, its identity and the entries that
 * lead to it. Nothing here sleeps unless it says so.
 */
#pragma once

#include "lib/event.h"
#include "mm/alloc/frametable.h"

/* Oldest first. */
extern struct list free_list, modified_list;

/* For the states from PAGE_IN_USE on. */
extern uint32_t pages_in_state[PAGE_FREE_LIST + 1];

/* The setting: what becomes of an evicted page. */
enum buffering {
	BUFFERING_TWO_LISTS,
	BUFFERING_ONE_LIST, /* clean pages queue behind dirty ones, on the modified list */
	BUFFERING_OFF,      /* no page comes back without a read */
};
extern uint32_t buffering;

/* Evicted, but not written yet. */
static inline bool page_is_leaving(const struct page *page)
{
	return page->state == PAGE_MODIFIED || page->state == PAGE_OUTGOING;
}

/*
 * Takes a frame for a user's page, charged to `owner` (NULL for none), and holds it. Its contents
 * are junk. Returns NULL if only the kernel's reserve is left: frame_wait, and try again.
 */
struct page *page_new(struct space *owner, uaddr_t address);

/* The same for a frame that the kernel has already, with its contents. */
void page_adopt(struct page *page, struct space *owner);

/* Keeps a page in use where it is, across a sleep. */
void page_hold(struct page *page);
void page_release(struct page *page);

/* Frees the page if it belongs to no file, and has no entry, no hold and no transfer. */
void page_free_if_unwanted(struct page *page);

/*
 * Cuts a page off from its entries, which fall back on the backing store, and from that store. Its
 * frame is freed once nothing holds it.
 */
void page_discard(struct page *page);

/* Takes a page in use from those who map it, to the tail of the free or the modified list. */
void page_evict(struct page *page);

/* From the modified list to OUTGOING, and from there to the list where it now belongs. */
void page_send_out(struct page *page);
void page_written(struct page *page);

/* Brings a page back into use, if it was evicted. */
void page_reclaim(struct page *page, struct space *owner);

/* The same, with its event, when it is the kernel that wants the page and not a fault. */
void page_take_back(struct page *page);

/* Whether it must stay: held, being read, locked by mlock, or with no room for it in swap. */
bool page_is_locked(struct page *page);
bool page_is_mlocked(const struct page *page);

/* The use and dirty bits, over all the entries that map the page. */
bool page_is_used(struct page *page);
void page_clear_used(struct page *page);
bool page_is_dirty(struct page *page);

/* Returns whether the page is dirty, and moves its entries' dirty bits to page->dirty. */
bool page_collect_dirty(struct page *page);

/* Asks the writer to clean a page that stays in use. */
void page_clean_soon(struct page *page);

/* Emits an event about a page, in the name of the latest process to map it. */
void page_event(enum event_kind kind, const struct page *page);

/* Makes the page's entries not present, so that the next touch traps: a use bit in software. */
void page_hide(struct page *page);
