/* The writer: the daemon that cleans dirty pages, a cluster at a time. */
#pragma once

#include "mm/page.h"

/* Wakes it, if it has work to do. Does not sleep. */
void writer_wake(void);

/* Under cleaning=ahead, hands it some idle, dirty pages that are still in use. Does not sleep. */
void writer_look_ahead(void);

/* Starts the write of a page on the modified list now, in the caller's time. May sleep. */
void writer_write(struct page *page);

/* Sleeps once for an evicted page to be written. Afterwards the frame may be anyone's. */
void writer_wait(struct page *page);

void writer_run(void);
