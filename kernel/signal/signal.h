/*
 * Signals. Sending one marks it pending and wakes its target. The target acts on it later, on its
 * own way back to user mode: it runs a handler, stops, or dies.
 */
#pragma once

#include "kernel/abi.h"
#include "kernel/cpu/trap.h"
#include "lib/clock.h"

struct process;

/*
 * What an interrupted call returns; no program sees it. The call begins again, unless a handler
 * runs that lacks SA_RESTART. Then it fails with EINTR.
 */
#define ERESTART 512

#define SIGNAL_BIT(number) ((sigset_t)1 << ((number)-1))
#define UNBLOCKABLE        (SIGNAL_BIT(SIGKILL) | SIGNAL_BIT(SIGSTOP))
#define SIGNAL_QUEUE_SIZE  32

struct signal_state {
	/* A child inherits these. */
	sigset_t blocked;
	struct sigaction actions[SIGRTMAX]; /* signal n's is at n - 1 */
	struct sigaltstack stack;           /* its size is 0 if there is none */

	sigset_t pending;
	int fatal; /* the signal of which it is dying, or 0 */

	/* Their details, oldest first. Sending never allocates, so these may be lost. */
	struct siginfo queue[SIGNAL_QUEUE_SIZE];
	uint32_t queued;

	/* Left by a call for the way back to user mode. */
	bool call_is_rewound;
	bool blocked_is_temporary;
	sigset_t usually_blocked;
};

/* ---- signal.c: sending and bookkeeping. None of it sleeps. ---- */

static inline bool signal_is_valid(int number)
{
	return number >= 1 && number <= SIGRTMAX;
}

/* Sends a signal from the kernel to a process, or to each of a group. */
void signal_send(struct process *target, int number);
void signal_send_group(int group, int number);

/* Returns 0, or -EAGAIN if sigqueue's real-time signal finds the queue full. */
int signal_send_info(struct process *target, const struct siginfo *info);

/* Dooms a process, even init, and ends any sleep of its that can be ended. */
void signal_kill(struct process *target, int number);

enum signal_effect {
	SIGNAL_IGNORED,
	SIGNAL_HANDLED,
	SIGNAL_STOPS,
	SIGNAL_KILLS,
};

/* What the signal would do to the process if it were not blocked. */
enum signal_effect signal_effect(const struct process *process, int number);

/* Whether the process blocks the signal or has asked to ignore it. */
bool signal_is_refused(const struct process *process, int number);

/* The lowest pending signal of those wanted, or 0. */
int signal_next(const struct process *process, sigset_t wanted);

/* Removes the oldest instance of a pending signal. */
void signal_take(struct process *process, int number, struct siginfo *info);

void signal_set_action(struct process *process, int number, const struct sigaction *action);
void signal_set_blocked(struct process *process, sigset_t blocked);

/* Marks the thread as interrupted if, and only if, it has a signal to act on. */
void signal_review(struct process *process);

void signal_fork(struct process *child, const struct process *parent);
void signal_exec(struct process *process);

/* ---- deliver.c: the running process acts on its signals ---- */

/*
 * For waits that may never end: sleeps until a wake_up of the channel, and tells load control. The
 * process may stop here, so hold no lock. Returns -ERESTART, without sleeping, if it must run a
 * handler or die; else 0, and then the caller checks its condition and calls again.
 */
int signal_sleep(const void *channel);

/* The same, but returns -ETIMEDOUT once clock_ns() has reached the deadline. */
int signal_sleep_until(const void *channel, uint64_t deadline_ns);

/* Blocks just these signals until the present call has returned and any handler has been begun. */
void signal_block_during_call(sigset_t blocked);

/* Stores a call's result, or for -ERESTART winds the program back to its `int 0x80`. */
void signal_end_call(struct trap_frame *frame, int result);

/*
 * For something that the program has just done: begins its handler, or if none can run kills it
 * with a notice that gives the reason. May sleep.
 */
void signal_fault(struct trap_frame *frame, const struct siginfo *info, const char *reason);

/* ---- sigframe.c: the frame on the program's stack. The first two may sleep. ---- */

/* Saves the registers and the set to block afterwards, and enters the handler. 0 or -EFAULT. */
int sigframe_push(struct trap_frame *frame, const struct siginfo *info, sigset_t blocked);

/* Undoes that, for a handler with or without SA_SIGINFO. Returns 0 or -EFAULT. */
int sigframe_pop(struct trap_frame *frame, bool with_info);

/* The alternate stack. Setting it returns 0, -EPERM while on it, -EINVAL or -ENOMEM. */
struct sigaltstack sigframe_get_stack(void);
int sigframe_set_stack(const struct sigaltstack *stack);
