/* The calls by which a program watches and steers its paging: mincore, msync, mlock and madvise. */
#include "kernel/cpu/usercopy.h"
#include "kernel/fs/inode.h"
#include "kernel/syscall/syscall.h"
#include "lib/sleep.h"
#include "mm/fetch.h"
#include "mm/space/mapping.h"
#include "mm/space/object.h"
#include "mm/space/range.h"

/* Rounds a call's range up to whole pages, all of which must be mapped. Returns 0 or an error. */
static int check_range(uaddr_t start, uint32_t length, uaddr_t *end)
{
	*end = start + ROUND_UP(length, PAGE_SIZE);
	if (start % PAGE_SIZE)
		return -EINVAL;
	if (length > 0 &&
	    !(is_user_range(start, length) && space_is_mapped(current_job->space, start, *end)))
		return -ENOMEM;
	return 0;
}

/* Whether the range runs off the end of the 32-bit addresses. */
static bool wraps(uaddr_t start, uint32_t length)
{
	return (uint64_t)start + length > UINT32_MAX - PAGE_SIZE + 1;
}

static bool any_locked(uaddr_t start, uaddr_t end)
{
	region_for_each (region, current_job->space, start, end) {
		if (region->locked || region->ops)
			return true;
	}
	return false;
}

SYSCALL(218, mincore, uaddr_t start, uint32_t length, uaddr_t vector)
{
	struct space *space = current_job->space;
	uint8_t in_core[256];
	uaddr_t end;
	int error = check_range(start, length, &end);

	while (!error && start < end) {
		uint32_t count = MIN((end - start) / PAGE_SIZE, sizeof in_core);

		for (uint32_t i = 0; i < count; i++, start += PAGE_SIZE) {
			const struct region *region = region_find(space, start);

			in_core[i] = region->ops || range_is_in_core(space, region, start);
		}
		error = copy_to_user(vector, in_core, count);
		vector += count;
		thread_pause();
	}
	return error;
}

/* Writes the pages that the region shares with a file in [start, end), and what leads to them. */
static int sync_region(const struct region *region, uaddr_t start, uaddr_t end)
{
	struct inode *inode = region->shared && region->object ? inode_of(region->object) : NULL;

	return inode ? inode_sync(inode, region_index(region, start), region_index(region, end))
		     : 0;
}

/* Every mapping sees the page cache itself, and the writer cleans it: only MS_SYNC has work. */
SYSCALL(144, msync, uaddr_t start, uint32_t length, uint32_t flags)
{
	if ((flags & ~(MS_ASYNC | MS_INVALIDATE | MS_SYNC)) ||
	    ((flags & MS_ASYNC) && (flags & MS_SYNC)))
		return -EINVAL;

	uaddr_t end;
	int error = check_range(start, length, &end);
	if (error || length == 0)
		return error;
	if ((flags & MS_INVALIDATE) && any_locked(start, end))
		return -EBUSY;
	region_for_each (region, current_job->space, start, end) {
		if ((flags & MS_SYNC) && !error)
			error = sync_region(region, MAX(start, region->start),
					    MIN(end, region->end));
	}
	return error;
}

/* ---- Locking ---- */

static void set_locked(struct region *region, unsigned locked)
{
	region->locked = locked && !region->ops; /* those never leave memory anyway */
}

static int unlock(uaddr_t start, uaddr_t end)
{
	int error = space_edit(current_job->space, start, end, set_locked, false);

	if (!error)
		range_unlock(current_job->space, start, end);
	return error;
}

/* Unlike the other calls, these take any byte as the start. */
static int check_lock_range(uaddr_t *start, uint32_t length, uaddr_t *end)
{
	uint32_t offset = *start % PAGE_SIZE;

	*start -= offset;
	if (length > USER_END)
		return -ENOMEM;
	return wraps(*start, length + offset) ? -EINVAL : check_range(*start, length + offset, end);
}

SYSCALL(150, mlock, uaddr_t start, uint32_t length)
{
	uaddr_t end;
	int error = current_job->lock_limit == 0 ? -EPERM : check_lock_range(&start, length, &end);

	if (error || start == end)
		return error;
	if (space_edit(current_job->space, start, end, set_locked, true) < 0)
		return -ENOMEM;
	return space_populate(current_job->space, start, end, true);
}

SYSCALL(151, munlock, uaddr_t start, uint32_t length)
{
	uaddr_t end;
	int error = check_lock_range(&start, length, &end);

	return error ? error : unlock(start, end);
}

SYSCALL(152, mlockall, uint32_t flags)
{
	struct space *space = current_job->space;

	if (flags == 0 || (flags & ~(MCL_CURRENT | MCL_FUTURE)))
		return -EINVAL;
	if (current_job->lock_limit == 0)
		return -EPERM;
	if (flags & MCL_CURRENT) {
		if (space_edit(space, 0, USER_END, set_locked, true) < 0)
			return -ENOMEM;
		space_populate(space, 0, USER_END, true); /* pages past a file's end are no error */
	}
	space->lock_future = flags & MCL_FUTURE;
	return 0;
}

SYSCALL(153, munlockall, void)
{
	current_job->space->lock_future = false;
	return unlock(0, USER_END);
}

/* ---- Advice ---- */

static void set_advice(struct region *region, unsigned advice)
{
	region->advice = advice;
}

static int advise_normal(struct space *space, uaddr_t start, uaddr_t end)
{
	return space_edit(space, start, end, set_advice, ADVICE_NORMAL);
}

static int advise_random(struct space *space, uaddr_t start, uaddr_t end)
{
	return space_edit(space, start, end, set_advice, ADVICE_RANDOM);
}

static int advise_sequential(struct space *space, uaddr_t start, uaddr_t end)
{
	return space_edit(space, start, end, set_advice, ADVICE_SEQUENTIAL);
}

static int advise_will_need(struct space *space, uaddr_t start, uaddr_t end)
{
	fetch_range(space, start, end);
	return 0;
}

/* The next touch finds zeroes, or the file's or the shared memory's page. */
static int advise_dont_need(struct space *space, uaddr_t start, uaddr_t end)
{
	if (any_locked(start, end))
		return -EINVAL;
	range_unmap(space, start, end);
	return 0;
}

/* The kernel may drop these pages at any time before the next store to them. It does so at once. */
static int advise_free(struct space *space, uaddr_t start, uaddr_t end)
{
	region_for_each (region, space, start, end) {
		if (region->object)
			return -EINVAL;
	}
	return advise_dont_need(space, start, end);
}

static int advise_page_out(struct space *space, uaddr_t start, uaddr_t end)
{
	if (any_locked(start, end))
		return -EINVAL;
	range_page_out(space, start, end);
	return 0;
}

static int advise_nothing(struct space *space, uaddr_t start, uaddr_t end)
{
	return 0;
}

static int (*const advisers[])(struct space *space, uaddr_t start, uaddr_t end) = {
	[MADV_NORMAL] = advise_normal,         [MADV_RANDOM] = advise_random,
	[MADV_SEQUENTIAL] = advise_sequential, [MADV_WILLNEED] = advise_will_need,
	[MADV_DONTNEED] = advise_dont_need,    [MADV_FREE] = advise_free,
	[MADV_DONTDUMP] = advise_nothing, /* there are no core dumps */
	[MADV_DODUMP] = advise_nothing,        [MADV_COLD] = advise_nothing,
	[MADV_PAGEOUT] = advise_page_out,
};

SYSCALL(219, madvise, uaddr_t start, uint32_t length, uint32_t advice)
{
	if (advice >= ARRAY_SIZE(advisers) || !advisers[advice] || wraps(start, length))
		return -EINVAL;

	uaddr_t end;
	int error = check_range(start, length, &end);
	return error || length == 0 ? error : advisers[advice](current_job->space, start, end);
}
