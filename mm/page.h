/*
 * The frame table: one descriptor for each frame of RAM. A user's page moves through these states:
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
#include "lib/layout.h"
#include "lib/list.h"
#include "mm/policy/page.h"

enum page_state {
	PAGE_RESERVED, /* firmware, a hole, or the kernel's image */
	PAGE_BUDDY,    /* free, and holds nothing */
	PAGE_KERNEL,   /* a stack, a pipe's buffer, the lazy buddy's, and so on */
	PAGE_TABLE,    /* or a directory */
	PAGE_IN_USE,
	PAGE_MODIFIED,
	PAGE_OUTGOING,
	PAGE_FREE_LIST,
} __attribute__((packed));

enum page_io {
	IO_IDLE,
	IO_READING, /* busy: its contents are not there yet */
	IO_WRITING, /* may be used meanwhile; a store only makes it dirty again */
} __attribute__((packed));

struct page {
	struct list link; /* on the list for its state; in use, on the writer's or on none */
	enum page_state state;
	uint8_t order; /* the buddy allocator's */
	enum page_io io;
	uint8_t io_parts;       /* disk requests under way */
	uint16_t holds;         /* uses by the kernel: while there are any, it stays where it is */
	bool used : 1;          /* gathered from the entries; their own bits may be newer */
	bool dirty : 1;         /* likewise: it differs from its backing store */
	bool failed : 1;        /* this transfer has, or the read that left it junk */
	bool retried : 1;       /* its last write failed */
	uint8_t fetch_note : 2; /* the fetch policy's own */
	uint8_t spared : 2;     /* times passed over for a file's page, since its last use */
	bool counted : 1;       /* for some job, in load control's latest census */
	union {
		/* IN_USE to FREE_LIST */
		struct {
			pte_t *entries;        /* the first in the chain of those that lead here */
			struct object *object; /* backing store: a file, swap, or none yet */
			uint32_t index;        /* the page's number in the file, or its slot */
			struct page *hash_next;
			struct page *lower, *higher; /* in the object's tree */
			struct policy_page policy;
		};
		/* PAGE_TABLE */
		struct {
			struct space *space;
			uaddr_t base;       /* the address that its first entry maps */
			pte_t **links;      /* for each entry, the next in its page's chain */
			pte_t **back_links; /* and the one before, unless it is the first */
			bool has_zeroes;    /* some entry may map the page of zeroes */
		} table;
		/* PAGE_KERNEL, cut up by the lazy buddy: a bit for each pair of blocks */
		uint8_t half_free[16];
	};
};

extern struct page *frame_table;
extern pfn_t frame_count; /* descriptors, holes included */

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

static inline pfn_t page_frame(const struct page *page)
{
	return (pfn_t)(page - frame_table);
}

static inline void *page_data(const struct page *page)
{
	return physical_to_kernel(page_frame(page) << PAGE_SHIFT);
}

/* Evicted, but not written yet. */
static inline bool page_is_leaving(const struct page *page)
{
	return page->state == PAGE_MODIFIED || page->state == PAGE_OUTGOING;
}

/* The frame in which a byte of the direct map lies. */
static inline struct page *page_containing(const void *pointer)
{
	return &frame_table[kernel_to_physical(pointer) >> PAGE_SHIFT];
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
