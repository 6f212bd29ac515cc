/*
 * Signals. Sending one marks it pending and wakes its target. The target acts on it later, on its
 * own way back to user mode: it runs a handler, stops, or dies.
 */
#pragma once

#include "kernel/lib/list.h"
#include "kernel/syscall/abi.h"

struct process;

/*
 * What an interrupted call returns; no program sees it. The call begins again, unless a handler
 * runs that lacks SA_RESTART, or for the second unless any handler runs. Then it fails with EINTR.
 */
#define ERESTART           512
#define ERESTART_UNHANDLED 514

#define SIGNAL_BIT(number) ((sigset_t)1 << ((number)-1))
#define NO_DEADLINE        UINT64_MAX

struct signal_state {
	sigset_t pending, blocked;
	struct sigaction actions[SIGRTMAX]; /* signal n's is at n - 1 */
	struct sigaltstack stack;
};

/* Sends a signal from the kernel to a process, or to each of a group. They do not sleep. */
void signal_send(struct process *target, int number);
void signal_send_group(int group, int number);

/* Whether the process blocks or ignores the signal. */
bool signal_is_refused(const struct process *process, int number);

/*
 * For waits that may never end: sleeps until a wake_up of the channel, and tells load control.
 * Returns -ERESTART, at once if need be, when there is a signal to act on; else 0.
 */
int signal_sleep(const void *channel);

/* The same, but returns -ETIMEDOUT once clock_ns() has reached the deadline. */
int signal_sleep_until(const void *channel, uint64_t deadline_ns);

/* Blocks just these signals until the present call has returned and any handler has been begun. */
void signal_block_during_call(sigset_t blocked);
