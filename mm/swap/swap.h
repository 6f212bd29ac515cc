/*
 * Swap: numbered slots, each with a count of its users. A user is a swapped entry, a page in memory
 * that came from the slot or went to it, or shared memory. Nothing here sleeps unless it says so.
 */
#pragma once

#include "mm/space/object.h"

/* The backing store of anonymous pages. A page's index in it is its slot. */
extern struct object swap_object;

/* Whether a page belongs to those who map it, and not to a file or to shared memory. */
static inline bool page_is_anonymous(const struct page *page)
{
	return !page->object || page->object == &swap_object;
}

struct swap_area {
	struct disk *disk; /* NULL while this area is not in use */
	int priority;      /* higher ones fill first, and equal ones take turns */
	slot_t first;      /* the header's place; the area's slots follow it */
	uint32_t size;     /* slots, the header's included */
	uint32_t total;    /* slots that can hold a page */
	uint32_t free;
	slot_t rover; /* where the next search begins */
	bool closing; /* gives out no more slots */
};

extern struct swap_area swap_areas[DISK_COUNT];
extern uint32_t swap_total_slots, swap_free_slots;

/* Each page on the modified list may still need a slot, so those count as taken. */
static inline bool swap_has_room(void)
{
	return swap_free_slots > pages_in_state[PAGE_MODIFIED];
}

static inline bool swap_area_holds(const struct swap_area *area, slot_t slot)
{
	return slot && slot - area->first < area->size;
}

/* The area that is being emptied, or NULL. */
struct swap_area *swap_closing_area(void);

/* The slots that will be left when it has gone. */
uint32_t swap_lasting_slots(void);

/* Opens that area again, which makes swapoff give up. Returns false if there is none. */
bool swap_reopen(void);

/*
 * Starts using `size` pages of a disk, the first of which is left alone. Returns the area, which
 * is smaller if its counts would take too much memory, or NULL. May sleep.
 */
struct swap_area *swap_add_area(struct disk *disk, uint32_t size, int priority);

/* Lets go of an area none of whose slots is in use. */
void swap_remove_area(struct swap_area *area);

/* How many frames hold the areas' counts. Each is one of the kernel's objects. */
uint32_t swap_count_frames(void);

/* Stops an area giving out slots, or lets it again. */
void swap_set_closing(struct swap_area *area, bool closing);

/* Looks for `count` free slots in a row, so that the next calls of swap_alloc are neighbours. */
void swap_seek(uint32_t count);

/* Returns a slot with one user, or 0 if swap is full. */
slot_t swap_alloc(void);

void swap_get(slot_t slot);
void swap_put(slot_t slot);
uint32_t swap_users(slot_t slot);

/*
 * The first forgets every slot's users, each of whom must then call swap_get again. Until the
 * second, those slots count as shared by very many, so that none is freed or written over.
 */
void swap_begin_recount(void);
void swap_end_recount(void);

/* The disk cannot hold a page there: once its users have gone, it is never given out again. */
void swap_retire(slot_t slot);

/* For an object's read or write: the whole page belongs at this slot. */
void swap_io_add(struct page *page, slot_t slot);

/* Reads a slot into a frame of the kernel's. Sleeps. Returns 0 or -EIO. */
int swap_read(slot_t slot, void *frame);

/* Frees the slot of a page in use, and leaves that dirty, if it is idle and the slot's one user. */
void swap_free_slot(struct page *page);
