/*
 * All that the lower layers know of the scheduler.
 *
 * Interrupts are off in the kernel, and it is not preempted, so nothing changes under a function
 * until it sleeps. A sleeper names a channel, which is any address, and always checks again:
 *
 *	while (page->io == IO_READING)
 *		sleep_on(page);
 */
#pragma once

#include "lib/types.h"

/* Sleeps until a wake_up of the channel. For waits that are sure to end, such as for the disk. */
void sleep_on(const void *channel);

/* The same, but returns -EINTR, at once if need be, when the process is being killed. */
int sleep_killable(const void *channel);

/* The same as sleep_on, but no longer than until clock_ns() reaches the deadline. */
void sleep_until(const void *channel, uint64_t deadline_ns);

/* Makes all sleepers on the channel runnable. The caller keeps the CPU. */
void wake_up(const void *channel);

/*
 * Marks a place that may sleep although it seldom does. It asserts that sleeping is allowed here,
 * and with switch=always it does let others run.
 */
void may_sleep(void);

/* Takes pending interrupts and lets more urgent threads run. For long loops; counts as a sleep. */
void thread_pause(void);

/* Starts a kernel thread that runs before any process and never returns. */
void daemon_start(const char *name, void (*body)(void));
bool daemon_is_running(void);
