/*
 * Which frame holds page N of an object? One hash table answers for files, which makes it the page
 * cache, and for swap, whose pages are numbered by slot. Nothing here sleeps.
 */
#pragma once

#include "mm/space/object.h"
#include "mm/space/region.h"

/* Takes room for `count` chains, a power of two. */
void cache_init(struct page **room, uint32_t count);

struct page *cache_find(const struct object *object, uint32_t index);

/* The page with the lowest index from `index` on, or NULL. Not for swap, which keeps no order. */
struct page *cache_find_from(const struct object *object, uint32_t index);

/* The page that a touch of the address would find in memory, given its entry; or NULL. */
struct page *cache_find_mapped(const struct region *region, uaddr_t address, pte_t entry);

/* Gives a page its backing store, or takes it away. A page is one of its slot's users. */
void cache_insert(struct page *page, struct object *object, uint32_t index);
void cache_remove(struct page *page);

/* Gives a page's place to a copy of its descriptor. */
void cache_replace(struct page *page, struct page *copy);

/* How many pages of files and of shared memory it holds. */
extern uint32_t cache_file_pages;
