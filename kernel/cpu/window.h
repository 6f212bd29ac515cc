/* The addresses above the direct map, where the kernel maps single frames as it pleases. */
#pragma once

#include "lib/types.h"

/* Makes the tables for up to so many pages, before any space copies the directory. Returns how
 * many. */
uint32_t window_init(uint32_t pages);

/* Pages are numbered from the window's start. The first returns the page's address. */
void *window_map(uint32_t page, pfn_t frame);
pfn_t window_unmap(uint32_t page);
bool window_is_mapped(uint32_t page);
uint32_t window_page_at(const void *address);

/* Points one more page, which is spare, at a frame outside the direct map. */
void *window_peek(pfn_t frame);
