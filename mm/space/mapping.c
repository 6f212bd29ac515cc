/*
 * Mapping, unmapping, moving and editing regions. Each operation first does all that can fail: it
 * checks the limits, allocates, and splits the regions at the ends of its range, which changes
 * nothing that a program can see. Then it acts, and last it merges neighbours that are now alike.
 */
#include "mm/space/mapping.h"

#include "lib/errno.h"
#include "lib/setting.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"
#include "mm/space/commit.h"
#include "mm/space/limit.h"
#include "mm/space/object.h"
#include "mm/space/range.h"
#include "mm/space/region_ops.h"

#define REGIONS_PER_FRAME 16 /* the limit over all spaces: under a quarter of RAM */

static uint32_t max_map_count = 65530;
SETTING(max_map_count, "max_map_count", "The most regions that one address space may have.",
	.min = 16, .max = 65530);

const struct region_ops *large_region_ops;

SLAB_CACHE(region_cache, "region", struct region);

/* ---- Single regions ---- */

/* A space with few regions may always have another, so that commands start even in a flood. */
static bool may_have_another(const struct space *space)
{
	if (space->region_count >= max_map_count)
		return false;
	return space->region_count < FEW_REGIONS ||
	       (region_cache.objects < frames_total * REGIONS_PER_FRAME &&
		commit_allows_wiring(1, FOR_MANY));
}

/* A region like the model, for the space but not yet in it; or NULL. */
static struct region *region_create(const struct space *space, const struct region *model)
{
	struct region *region = may_have_another(space) ? slab_alloc(&region_cache) : NULL;

	if (!region)
		return NULL;
	*region = *model;
	if (region->object)
		region->object->ops->get(region->object);
	return region;
}

static void region_destroy(struct region *region)
{
	if (region->object)
		region->object->ops->put(region->object);
	slab_free(&region_cache, region);
}

/* Counts more bytes like the region's into the space's sizes, or fewer if they are negated. */
static void charge(struct space *space, const struct region *region, uint32_t bytes)
{
	struct space_sizes sizes = space->size;

	sizes_add(&sizes, region, bytes);
	limit_charge(space, &sizes);
}

static void attach(struct space *space, struct region *region)
{
	region_insert(space, region);
	charge(space, region, region_size(region));
}

static void detach(struct space *space, struct region *region)
{
	region_remove(space, region);
	charge(space, region, -region_size(region));
}

void space_resize(struct space *space, struct region *region, uaddr_t start, uaddr_t end)
{
	charge(space, region, end - start - region_size(region));
	region_resize(space, region, start, end);
}

int space_inherit(struct space *space, const struct region *region)
{
	struct region *copy = region_create(space, region);
	struct space_sizes sizes = space->size;

	if (!copy)
		return -ENOMEM;
	sizes_add(&sizes, copy, region_size(copy));
	if (!limit_allows_promise(space, &sizes)) {
		region_destroy(copy);
		return -ENOMEM;
	}
	copy->locked = false;
	attach(space, copy);
	return 0;
}

/* ---- Splitting and merging ---- */

static bool cuts_a_page(struct space *space, uaddr_t address)
{
	const struct region *region = space->size.unpaged ? region_find(space, address) : NULL;

	return region && region->ops && address % region->ops->page_size != 0;
}

/* Sees that no region lies across the address. */
static int split_at(struct space *space, uaddr_t address)
{
	struct region *lower = region_find(space, address);

	if (!lower || lower->start == address)
		return 0;
	if (cuts_a_page(space, address))
		return -EINVAL;

	struct region model = region_part(lower, address, lower->end);
	struct region *upper = region_create(space, &model);
	if (!upper)
		return -ENOMEM;
	space_resize(space, lower, lower->start, address);
	attach(space, upper);
	return 0;
}

static bool are_alike(const struct region *a, const struct region *b)
{
	return a->access == b->access && a->shared == b->shared && a->locked == b->locked &&
	       a->stack == b->stack && a->never_writable == b->never_writable &&
	       region_is_committed(a) == region_is_committed(b) && a->ops == b->ops &&
	       a->advice == b->advice && a->object == b->object;
}

static bool can_merge(const struct region *lower, const struct region *upper)
{
	return lower->end == upper->start && are_alike(lower, upper) &&
	       (!lower->object || region_index(lower, lower->end) == upper->first_index);
}

/* Merges the neighbours that meet in the range or at its ends, where they can be one. */
static void merge(struct space *space, uaddr_t start, uaddr_t end)
{
	struct region *lower = region_from(space, start > 0 ? start - 1 : 0);

	while (lower && lower->end <= end) {
		struct region *upper = region_next(lower);

		if (upper && can_merge(lower, upper)) {
			detach(space, upper);
			space_resize(space, lower, lower->start, upper->end);
			region_destroy(upper);
		} else {
			lower = upper;
		}
	}
}

/* ---- Ranges ---- */

bool space_is_mapped(struct space *space, uaddr_t start, uaddr_t end)
{
	uaddr_t reached = start;

	region_for_each (region, space, start, end) {
		if (region->start > reached)
			return false;
		reached = region->end;
	}
	return reached >= end;
}

bool space_is_free(struct space *space, uaddr_t start, uaddr_t end)
{
	const struct region *region = region_from(space, start);

	return !region || region->start >= end;
}

/* Counts whatever is mapped in the range out of the sizes. */
static void subtract_range(struct space *space, struct space_sizes *sizes, uaddr_t start,
			   uaddr_t end)
{
	region_for_each (region, space, start, end)
		sizes_add(sizes, region, -(MIN(end, region->end) - MAX(start, region->start)));
}

void space_forget(struct space *space, uaddr_t start, uaddr_t end)
{
	struct region *region;

	while ((region = region_from(space, start)) && region->start < end) {
		if (region->start < start) {
			space_resize(space, region, region->start, start);
		} else if (region->end > end) {
			space_resize(space, region, end, region->end);
		} else {
			detach(space, region);
			region_destroy(region);
		}
	}
}

void space_unmap_unpaged(struct space *space, uaddr_t start, uaddr_t end)
{
	region_for_each (region, space, start, end)
		if (region->ops)
			region->ops->unmap(space, region, start, end);
}

int space_unmap(struct space *space, uaddr_t start, uaddr_t end)
{
	const struct region *first = region_from(space, start);

	if (start == end || !first || first->start >= end)
		return 0;
	if (cuts_a_page(space, start) || cuts_a_page(space, end))
		return -EINVAL;
	/* Only a hole in the middle of a region takes memory to make. */
	if (first->start < start && first->end > end && split_at(space, end) < 0)
		return -ENOMEM;
	space_unmap_unpaged(space, start, end);
	range_unmap(space, start, end);
	space_forget(space, start, end);
	return 0;
}

/* Puts a region like the model in place of what lay there, with the pages of [from, + length). */
static int install(struct space *space, const struct region *model, uaddr_t from, uint32_t length)
{
	struct region *region = region_create(space, model);
	struct space_sizes sizes = space->size;

	if (!region)
		return -ENOMEM;
	subtract_range(space, &sizes, from, from + length);
	subtract_range(space, &sizes, model->start, model->end);
	sizes_add(&sizes, model, region_size(model));

	/* It is counted from now on, or others could pass the same check while this sleeps. */
	int error = limit_check(space, &sizes);
	charge(space, region, region_size(region));
	if (!error)
		error = space_unmap(space, model->start, model->end);
	if (!error && length > 0)
		error = range_move(space, from, model->start, length);
	if (error) {
		charge(space, region, -region_size(region));
		region_destroy(region);
	} else {
		region_insert(space, region);
	}
	return error;
}

int space_map(struct space *space, const struct region *model)
{
	int error = install(space, model, 0, 0);

	if (!error)
		merge(space, model->start, model->end);
	return error;
}

int space_move(struct space *space, uaddr_t from, uint32_t length, uaddr_t to, uint32_t new_length)
{
	struct region model = region_part(region_find(space, from), from, from + length);
	int error =
		split_at(space, from + length); /* so that unmapping the old range cannot fail */

	model.start = to;
	model.end = to + new_length;
	if (!error)
		error = install(space, &model, from, length);
	if (!error) {
		space_unmap(space, from, from + length);
		merge(space, model.start, model.end);
	}
	merge(space, from, from + length);
	return error;
}

/* Splits at the address, unless the edit would leave the region there as it is. */
static int split_for(struct space *space, uaddr_t address, region_edit *edit, unsigned value)
{
	const struct region *region = region_find(space, address);

	if (!region)
		return 0;

	struct region edited = *region;
	edit(&edited, value);
	return are_alike(region, &edited) ? 0 : split_at(space, address);
}

int space_edit(struct space *space, uaddr_t start, uaddr_t end, region_edit *edit, unsigned value)
{
	if (start == end)
		return 0;

	int error = split_for(space, start, edit, value);
	if (!error)
		error = split_for(space, end, edit, value);

	struct space_sizes sizes = space->size;
	region_for_each (region, space, start, end) {
		struct region edited = *region;

		edit(&edited, value);
		sizes_add(&sizes, region, -region_size(region));
		sizes_add(&sizes, &edited, region_size(region));
	}
	if (!error)
		error = limit_check(space, &sizes);
	if (!error) {
		region_for_each (region, space, start, end)
			edit(region, value);
		limit_charge(space, &sizes);
	}
	merge(space, start, end);
	return error;
}

int space_populate(struct space *space, uaddr_t start, uaddr_t end, bool locked_only)
{
	int error = 0;

	region_for_each (region, space, start, end) {
		if (region->access == 0 || region->ops || (locked_only && !region->locked))
			continue;
		if (range_populate(space, MAX(start, region->start), MIN(end, region->end)) < 0)
			error = -ENOMEM;
	}
	return error;
}
