/*
 * The one stream of events behind /proc/vmstat, the statistics and the trace. An event always adds
 * one to its counter, and costs no more than that while nobody listens.
 */
#pragma once

#include "lib/types.h"

/* A trace names its kinds, but release 1.0.0 reads one by this order: add at the end. */
#define EVENT_KINDS(X)                                                                             \
	X(FAULT, "faults") /* any fault; one of the next five may follow */                        \
	X(ZERO_FILL, "zero_fills")                                                                 \
	X(FILE_IN, "file_ins")                                                                     \
	X(SWAP_IN, "swap_ins")                                                                     \
	X(RECLAIM, "reclaims") /* the page was still in memory */                                  \
	X(COPY_ON_WRITE, "copies_on_write")                                                        \
	X(READ_AHEAD, "pages_read_ahead") /* fetched before anyone asked */                        \
	X(CACHE_FILL, "cache_fills")      /* a frame taken for read() or write() */                \
	X(EVICT_CLEAN, "evictions_clean") /* to the free list */                                   \
	X(EVICT_DIRTY, "evictions_dirty") /* to the modified list */                               \
	X(WRITE, "pages_written")         /* a write has begun */                                  \
	X(CLEANED, "pages_cleaned")       /* written, and on the free list now */                  \
	X(REUSE, "frames_reused")         /* the free list's oldest page lost its frame */         \
	X(RELEASE, "pages_released")      /* unmapped or truncated: nobody wants it any more */    \
	X(SCAN, "pages_scanned")          /* one step of the replacement policy */                 \
	X(SUSPEND, "suspensions")         /* `frame` is the working set's size */                  \
	X(RESUME, "resumptions")          /* likewise */                                           \
	X(WORKING_SET, "working_set_samples") /* likewise */                                       \
	X(DISK_ERROR, "page_io_errors")                                                            \
	X(OOM_KILL, "oom_kills")                                                                   \
	X(SPLIT, "lazy_buddy_splits")                                                              \
	X(MERGE, "lazy_buddy_merges")                                                              \
	X(MOVE, "pages_moved") /* by compaction, from the frame at the physical `address` */       \
	X(OFF_CHOICE, NULL)    /* the frame chooser did not get its way; it names the counter */   \
	X(TABLE_OUT, "tables_paged_out")                                                           \
	X(TABLE_IN, "tables_paged_in")                                                             \
	X(ZERO_PAGE, "zero_page_maps") /* a fault that the page of zeroes served */

#define EVENT_ENUMERATOR(kind, counter) EVENT_##kind,
enum event_kind {
	EVENT_KINDS(EVENT_ENUMERATOR) EVENT_KIND_COUNT
};

extern uint32_t event_counts[EVENT_KIND_COUNT];
extern const char *event_counter_names[EVENT_KIND_COUNT];

/* Hears every event, if set. It must not sleep or allocate. */
extern void (*event_listener)(enum event_kind kind, int pid, uaddr_t address, pfn_t frame);

/*
 * In the stepping kernel a fault or an eviction calls one of many empty functions, chosen by its
 * page. A breakpoint there stops gdb for that page, without its having to look at every other.
 */
#ifdef STEPPING
#define EVENT_MARKS 8192
extern const uint8_t event_marks[2][EVENT_MARKS];
#define event_mark(kind, address)                                                                  \
	if ((kind) == EVENT_FAULT || (kind) == EVENT_EVICT_CLEAN || (kind) == EVENT_EVICT_DIRTY)   \
	((void (*)(void)) &                                                                        \
	 event_marks[(kind) != EVENT_FAULT][(address) / PAGE_SIZE % EVENT_MARKS])()
#else
#define event_mark(kind, address)
#endif

/* Pass 0 for whatever does not apply. The last three are evaluated only for a listener. */
#define event_emit(kind, pid, address, frame)                                                      \
	do {                                                                                       \
		event_mark(kind, address);                                                         \
		event_counts[kind]++;                                                              \
		if (event_listener)                                                                \
			event_listener(kind, pid, address, frame);                                 \
	} while (0)
