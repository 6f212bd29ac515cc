/* Advisory locks. There are few, so one list holds them all. An owner's never overlap. */
#include "extras/locks/record_lock.h"
#include "kernel/signal/signal.h"
#include "lib/errno.h"
#include "mm/alloc/slab.h"

#define LOCKS_MAX 1024

SLAB_CACHE(lock_cache, "record_lock", struct record_lock);
static struct list locks = LIST_EMPTY(locks);

static bool overlap(const struct record_lock *a, const struct record_lock *b)
{
	return a->inode == b->inode && a->start < b->end && b->start < a->end;
}

const struct record_lock *record_lock_conflict(const struct record_lock *wanted)
{
	if (wanted->kind == LOCK_NONE)
		return NULL;
	list_for_each (lock, &locks, struct record_lock, link)
		if (lock->owner != wanted->owner && overlap(lock, wanted) &&
		    (lock->kind == LOCK_EXCLUSIVE || wanted->kind == LOCK_EXCLUSIVE))
			return lock;
	return NULL;
}

/* Whether the range lies strictly inside one of its owner's locks, which must then be split. */
static bool splits(const struct record_lock *range)
{
	list_for_each (lock, &locks, struct record_lock, link)
		if (lock->owner == range->owner && lock->inode == range->inode &&
		    lock->start < range->start && lock->end > range->end)
			return true;
	return false;
}

/* Takes the range out of its owner's locks. `spare` becomes the upper part of one that is split. */
static void clear(const struct record_lock *range, struct record_lock *spare)
{
	list_for_each (lock, &locks, struct record_lock, link) {
		if (lock->owner != range->owner || !overlap(lock, range))
			continue;
		if (spare) {
			*spare = *lock;
			spare->start = range->end;
			list_prepend(&locks, &spare->link);
		}
		if (lock->start < range->start) {
			lock->end = range->start;
		} else if (lock->end > range->end) {
			lock->start = range->end;
		} else {
			list_remove(&lock->link);
			slab_free(&lock_cache, lock);
		}
	}
	wake_up(&locks);
}

static struct record_lock *allocate(void)
{
	return lock_cache.objects < LOCKS_MAX ? slab_alloc(&lock_cache) : NULL;
}

int record_lock_set(const struct record_lock *wanted, bool wait)
{
	/* Allocating may sleep, so it comes first. Nothing changes between the test and the set. */
	struct record_lock *lock = wanted->kind != LOCK_NONE ? allocate() : NULL;
	struct record_lock *spare = allocate();
	int error = wanted->kind != LOCK_NONE && !lock ? -ENOLCK : 0;

	while (!error && record_lock_conflict(wanted))
		error = wait ? signal_sleep(&locks) : -EAGAIN;
	if (error || !splits(wanted)) {
		slab_free(&lock_cache, spare);
		spare = NULL;
	} else if (!spare) {
		error = -ENOLCK;
	}
	if (error) {
		slab_free(&lock_cache, lock);
		return error;
	}

	clear(wanted, spare);
	if (lock) {
		*lock = *wanted;
		list_append(&locks, &lock->link);
	}
	return 0;
}

void record_lock_release(const struct inode *inode, const void *owner)
{
	if (!list_is_empty(&locks))
		clear(&(struct record_lock){ .inode = (struct inode *)inode,
					     .owner = owner,
					     .end = UINT64_MAX },
		      NULL);
}
