/* The limits on an address space: those of its process, and the machine's. */
#include "mm/space/limit.h"

#include "lib/errno.h"
#include "lib/setting.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/space/commit.h"
#include "mm/space/object.h"

static uint32_t lock_percent = 50;
SETTING(lock_percent, "lock_percent", "The share of RAM that all processes together may lock.",
	.min = 0, .max = 75);

static uint32_t locked_pages; /* in all spaces */

static bool region_needs_swap(const struct region *region)
{
	return region_is_committed(region) || (region->object && region->object->ops->in_swap);
}

void sizes_add(struct space_sizes *sizes, const struct region *region, uint32_t bytes)
{
	bool writable = region->access & ACCESS_WRITE;

	sizes->total += bytes;
	if (region->stack)
		sizes->stack += bytes;
	else if (writable && !region->shared)
		sizes->data += bytes;
	else if (!writable && (region->access & ACCESS_EXECUTE))
		sizes->code += bytes;
	if (region->ops)
		sizes->unpaged += bytes;
	if (region->locked)
		sizes->locked += bytes;
	if (region_is_committed(region))
		sizes->committed += bytes;
	if (region_needs_swap(region))
		sizes->swap_backed += bytes;
}

static bool grows_past(uint32_t now, uint32_t wanted, uint32_t limit)
{
	return wanted > now && wanted > limit;
}

/* The pages that all spaces would lock. */
static uint32_t locked_after(const struct space *space, const struct space_sizes *wanted)
{
	return locked_pages - space->size.locked / PAGE_SIZE + wanted->locked / PAGE_SIZE;
}

/* The frames that the tables for so many bytes take, if those lie in so many separate places. */
static uint32_t table_frames(uint32_t bytes, uint32_t places)
{
	uint32_t tables = MIN(places + bytes / TABLE_SPAN, USER_END / TABLE_SPAN);

	return MIN(tables, bytes / PAGE_SIZE) * FRAMES_PER_TABLE;
}

/* Regions that share a table are in one place. */
static uint32_t count_places(struct space *space)
{
	uint32_t places = 0;

	for (const struct region *region = region_from(space, 0); region; places++)
		region = region_from(space, ROUND_UP(region->end, TABLE_SPAN));
	return places;
}

/* What must stay in RAM: the table in hand, and locked pages with their tables. */
static uint32_t pledge(const struct space *space, const struct space_sizes *sizes)
{
	uint32_t frames = sizes->total ? FRAMES_PER_TABLE : 0;

	return frames + sizes->locked / PAGE_SIZE + table_frames(sizes->locked, space->places);
}

static bool may_lock(struct space *space, const struct space_sizes *wanted)
{
	space->places = count_places(space);
	return commit_allows_wiring(pledge(space, wanted) - pledge(space, &space->size), FOR_BULK);
}

bool limit_allows_promise(const struct space *space, const struct space_sizes *wanted)
{
	const struct space_sizes *now = &space->size;
	uint32_t pages = (wanted->committed - MIN(now->committed, wanted->committed)) / PAGE_SIZE;
	uint32_t tables = table_frames(wanted->swap_backed, space->region_count);

	return (!pages && wanted->swap_backed <= now->swap_backed) ||
	       commit_allows_mapping(pages, tables - MIN(tables, space->table_frames));
}

int limit_check(struct space *space, const struct space_sizes *wanted)
{
	const struct space_sizes *now = &space->size;
	const struct job *job = space->job;

	if (grows_past(now->locked, wanted->locked, job->lock_limit) ||
	    grows_past(locked_pages, locked_after(space, wanted),
		       frames_total * lock_percent / 100))
		return -EAGAIN;
	if (wanted->locked > now->locked && !may_lock(space, wanted))
		return -EAGAIN;
	if (grows_past(now->total, wanted->total, job->space_limit) ||
	    grows_past(now->data, wanted->data, job->data_limit))
		return -ENOMEM;
	return limit_allows_promise(space, wanted) ? 0 : -ENOMEM;
}

static void update(uint32_t *total, uint32_t *part, uint32_t value)
{
	*total += value - *part;
	*part = value;
}

void limit_charge(struct space *space, const struct space_sizes *sizes)
{
	locked_pages = locked_after(space, sizes);
	committed_pages += sizes->committed / PAGE_SIZE;
	committed_pages -= space->size.committed / PAGE_SIZE;
	space->size = *sizes;
	update(&pledged_frames, &space->pledged_frames, pledge(space, sizes));
	update(&committed_table_frames, &space->table_frames,
	       table_frames(sizes->swap_backed, space->region_count));
}
