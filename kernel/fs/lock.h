/* Locks that may be held across a sleep. All zero is an open lock. */
#pragma once

#include "kernel/lib/sleep.h"

struct lock {
	bool held, wanted;
};

/* For a lock whose holders wait for nothing but the disk. */
static inline void lock_acquire(struct lock *lock)
{
	while (lock->held) {
		lock->wanted = true;
		sleep_on(lock);
	}
	lock->held = true;
}

/*
 * For a lock whose holder may be waiting for a frame, which the caller's death may have to supply.
 * Returns 0 or -EINTR.
 */
static inline int lock_acquire_killable(struct lock *lock)
{
	while (lock->held) {
		lock->wanted = true;
		int error = sleep_killable(lock);
		if (error)
			return error;
	}
	lock->held = true;
	return 0;
}

static inline void lock_release(struct lock *lock)
{
	if (lock->wanted)
		wake_up(lock);
	*lock = (struct lock){ 0 };
}
