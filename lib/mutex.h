/* A lock that may be held across a sleep. Code that does not sleep needs none. */
#pragma once

#include "lib/log.h"
#include "lib/sleep.h"

/* All zero is unlocked. */
struct mutex {
	bool held;
};

/* May sleep. */
static inline void mutex_lock(struct mutex *mutex)
{
	may_sleep();
	while (mutex->held)
		sleep_on(mutex);
	mutex->held = true;
}

/*
 * For a lock whose holder may be waiting for a frame, which the caller's death may have to supply.
 * Returns 0 or -EINTR.
 */
static inline int mutex_lock_killable(struct mutex *mutex)
{
	may_sleep();
	while (mutex->held) {
		int error = sleep_killable(mutex);
		if (error)
			return error;
	}
	mutex->held = true;
	return 0;
}

static inline void mutex_unlock(struct mutex *mutex)
{
	ASSERT(mutex->held);
	mutex->held = false;
	wake_up(mutex);
}
