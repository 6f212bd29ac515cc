/*
 * Which frame holds page N of an object? One hash table answers for files, which makes it the page
 * cache, and for swap, whose pages are numbered by slot. Nothing here sleeps.
 */
#pragma once

#include "mm/object.h"
#include "mm/region.h"

/* Takes room for `count` chains, a power of two. */
void cache_init(struct page **room, uint32_t count);

struct page *cache_find(const struct object *object, uint32_t index);

/* The page that a touch of the address would find in memory, given its entry; or NULL. */
struct page *cache_find_mapped(const struct region *region, uaddr_t address, pte_t entry);

/* Gives a page its backing store, or takes it away. A page is one of its slot's users. */
void cache_insert(struct page *page, struct object *object, uint32_t index);
void cache_remove(struct page *page);
