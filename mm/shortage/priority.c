/*
 * Reading or writing a large file drives the hands round so fast that a program's own pages look
 * idle, though they are worth more than file pages that are used once. So, as in Solaris 7, while
 * much of memory holds file pages that nobody maps, only those are evicted.
 */
#include "mm/shortage/priority.h"

#include "lib/setting.h"
#include "mm/cache.h"
#include "mm/resident.h"

#define CACHE_SHARE     8  /* files keep this fraction of memory, or they could not be read ahead */
#define FRAMES_PER_CALL 16 /* that the census costs, on average */
#define EXTRA_TRIALS    3

static uint32_t priority_paging = true;
SETTING(priority_paging, "priority_paging", "Evict unmapped file pages before programs' pages.",
	SWITCH);

/* The pages of files that could be evicted, and that no program maps. */
static uint32_t take_census(void)
{
	uint32_t count = 0;

	for (struct page *page = frame_table; page < frame_table + frame_count; page++)
		count += page->state == PAGE_IN_USE && !page->entries && page->object &&
			 !page->object->ops->in_swap && !page_is_locked(page);
	return count;
}

/* An exact count would burden every fault. Between censuses it follows the size of the cache. */
bool priority_protects_programs(void)
{
	static uint32_t calls_left, others;
	uint32_t least = resident_pages / CACHE_SHARE;

	if (!priority_paging || cache_file_pages <= least)
		return false;
	if (calls_left-- == 0) {
		others = cache_file_pages - take_census();
		calls_left = frame_count / FRAMES_PER_CALL;
	}
	return cache_file_pages > others + least;
}

/* The default's hands come to the files' pages in the end. Others may name this one for ever. */
bool priority_spares(struct page *victim)
{
	if (!victim->entries || !priority_protects_programs())
		return false;
	if (resident_is_default())
		return true;
	if (victim->spared == EXTRA_TRIALS)
		return false;
	victim->spared++;
	return true;
}
