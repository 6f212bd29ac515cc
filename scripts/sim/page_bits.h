/*
 * Stands in for mm/marks.c on the host, where no MMU keeps a page's bits in entries: they are all
 * in its descriptor. One file of a program includes this: the simulator, a lab's checks or a test.
 */
#pragma once

#include "mm/page.h"

bool page_is_used(struct page *page)
{
	return page->used;
}

void page_clear_used(struct page *page)
{
	page->used = false;
}

bool page_is_dirty(struct page *page)
{
	return page->dirty;
}
