/*
 * Purgeable memory, as in Android's ashmem. A cache that can be rebuilt is not worth a write to
 * swap, let alone a process's life, so the scanner empties unpinned ranges before it evicts a page.
 *
 *	          unpin              purge_oldest
 *	pinned ----------> unpinned --------------> purged
 *	   ^----- pin: 0 -----'                       |
 *	   '----- pin: 1, and the pages are zeroes ---'
 */
#include "extras/android/purge.h"

#include "lib/errno.h"
#include "lib/mutex.h"
#include "lib/plug.h"
#include "mm/alloc/slab.h"
#include "mm/shortage/shrinker.h"
#include "mm/space/shared.h"

#define RANGES_MAX 1024

struct unpinned {
	struct list link;
	struct object *object;
	uint32_t first, end;
	bool lost; /* some of it has been purged */
};

SLAB_CACHE(range_cache, "unpinned_range", struct unpinned);

/* Oldest first. A range moves to the second list when it is emptied. */
static struct list lists[2] = { LIST_EMPTY(lists[0]), LIST_EMPTY(lists[1]) };

/* Emptying a range may wait for the disk, and nobody may pin it and fill it again meanwhile. */
static struct mutex lock;

/* A range of the object's that overlaps [first, end), or NULL. */
static struct unpinned *find(const struct object *object, uint32_t first, uint32_t end)
{
	for (uint32_t i = 0; i < ARRAY_SIZE(lists); i++)
		list_for_each (range, &lists[i], struct unpinned, link)
			if (range->object == object && range->first < end && first < range->end)
				return range;
	return NULL;
}

/*
 * Takes [first, end) out of the object's ranges. Returns whether any of it was lost, or -ENOMEM
 * if that would split a range and there is no `spare`. The spare is used or freed.
 */
static int cut_out(const struct object *object, uint32_t first, uint32_t end,
		   struct unpinned *spare)
{
	bool lost = false;

	for (struct unpinned *range; (range = find(object, first, end));) {
		lost |= range->lost;
		if (range->first < first && range->end > end) {
			if (!spare)
				return -ENOMEM;
			*spare = *range;
			spare->first = end;
			range->end = first;
			list_insert_before(&range->link, &spare->link);
			return lost;
		}
		if (range->first < first) {
			range->end = first;
		} else if (range->end > end) {
			range->first = end;
		} else {
			list_remove(&range->link);
			slab_free(&range_cache, range);
		}
	}
	slab_free(&range_cache, spare);
	return lost;
}

/* Never called with the lock held: it may wait for the scanner, which may be waiting for that. */
static struct unpinned *allocate(void)
{
	return range_cache.objects < RANGES_MAX ? slab_alloc(&range_cache) : NULL;
}

static int pin(struct object *object, uint32_t first, uint32_t end, struct unpinned *spare)
{
	mutex_lock(&lock);
	int lost = cut_out(object, first, end, spare);
	mutex_unlock(&lock);
	return lost;
}

int purge_pin(struct object *object, uint32_t first, uint32_t end)
{
	return pin(object, first, end, allocate());
}

void purge_forget(struct object *object)
{
	pin(object, 0, UINT32_MAX, NULL);
}

int purge_unpin(struct object *object, uint32_t first, uint32_t end)
{
	struct unpinned *range = allocate();
	int lost = range ? purge_pin(object, first, end) : -ENOMEM;

	if (lost < 0) {
		slab_free(&range_cache, range);
		return lost;
	}
	*range = (struct unpinned){ .object = object, .first = first, .end = end, .lost = lost };
	list_append(&lists[0], &range->link);
	return 0;
}

bool purge_is_pinned(const struct object *object, uint32_t first, uint32_t end)
{
	return !find(object, first, end);
}

uint32_t purge_oldest(void)
{
	uint32_t pages = 0;

	if (list_is_empty(&lists[0]))
		return 0;
	mutex_lock(&lock);
	struct unpinned *range = list_first(&lists[0], struct unpinned, link);
	if (range) {
		range->lost = true;
		list_remove(&range->link);
		list_append(&lists[1], &range->link);
		shared_memory_discard(range->object, range->first, range->end);
		pages = range->end - range->first;
	}
	mutex_unlock(&lock);
	return pages;
}

static bool shrink(void)
{
	return purge_oldest() > 0;
}

PLUG_IN(purge)
{
	static struct shrinker shrinker = { .shrink = shrink };

	list_append(&shrinkers, &shrinker.link);
}
