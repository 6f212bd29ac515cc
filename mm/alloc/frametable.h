/*
 * The frame table: one descriptor for each frame of RAM. The allocators use only its link, state,
 * order and half_free. mm/page.h tells the rest.
 */
#pragma once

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

static inline pfn_t page_frame(const struct page *page)
{
	return (pfn_t)(page - frame_table);
}

static inline void *page_data(const struct page *page)
{
	return physical_to_kernel(page_frame(page) << PAGE_SHIFT);
}

/* The frame in which a byte of the direct map lies. */
static inline struct page *page_containing(const void *pointer)
{
	return &frame_table[kernel_to_physical(pointer) >> PAGE_SHIFT];
}
