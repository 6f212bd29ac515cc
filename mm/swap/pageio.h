/*
 * Moving pages to and from their backing store. A page is marked first and submitted after, since
 * submitting may sleep; whoever submits calls disk_start when the batch is complete.
 */
#pragma once

#include "mm/page.h"

extern uint32_t pages_in_transfer;
extern uint32_t failed_swap_reads; /* of pages, since the boot */

/* Marks an idle page that has a backing store as being read or written. Does not sleep. */
void page_io_begin(struct page *page, enum page_io io);

/* Hands a marked page to the disk. May sleep, unless it is swap's and the queue has room. */
void page_io_submit(struct page *page);

/* Gives a new page its backing store, parks `entry` on it unless that is NULL, and marks it. */
void page_begin_read(struct page *page, struct object *object, uint32_t index, pte_t *entry);

/* Sleeps until a held page has been read. If that failed, page->failed is set. */
void page_wait_for_read(struct page *page);
