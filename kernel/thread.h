/*
 * Threads: what the scheduler runs. A process has exactly one; a daemon is a thread with no job.
 *
 *            thread_start              scheduler                 thread_exit
 *     NEW ----------------> READY <-----------------> RUNNING ---------------> gone
 *                             ^-------- SLEEPING <-------'
 *                              wake_up             sleep_on
 *
 * A thread lies at the top of its own kernel stack, so it is gone once it has exited.
 */
#pragma once

#include "kernel/cpu/fpu.h"
#include "kernel/cpu/segment.h"
#include "kernel/cpu/trap.h"
#include "lib/clock.h"
#include "lib/sleep.h"
#include "mm/job.h"

enum thread_state {
	THREAD_NEW,
	THREAD_READY,
	THREAD_RUNNING,
	THREAD_SLEEPING,
};

/* What ends a sleep, beside a wake_up and its deadline. */
enum sleep_kind {
	SLEEP_DEEP,
	SLEEP_KILLABLE,
	SLEEP_INTERRUPTIBLE,
};

struct thread {
	struct trap_frame user; /* the program's registers; the stack grows down from here */
	struct job *job;        /* the scheduler reads its nice and space, and keeps its times */
	const char *name;       /* a daemon's */
	void (*body)(void);
	enum thread_state state;
	uint32_t saved_esp;  /* while it is not running */
	struct list sibling; /* on `threads` */
	struct list link;    /* on a run queue, or among the sleepers on its channel */

	bool interrupted; /* has a signal to take; the process clears it */
	bool killed;      /* set by thread_kill, for good */

	const void *channel;
	enum sleep_kind sleep_kind;
	uint64_t deadline_ns;
	struct list deadline_link;

	uint64_t pass;                /* its place in the run queue */
	uint32_t sleeps, preemptions; /* voluntary and involuntary switches */

	struct segments segments;
	struct fpu_state fpu;
};

extern struct list threads;
extern struct thread *current_thread;

/*
 * Makes a thread for a job, with a copy of the caller's user registers, FPU state and segments.
 * Once started it runs `body`, unless that is NULL, and then returns to user mode. Returns NULL
 * without the memory, or past thread_limit. May sleep.
 */
struct thread *thread_create(struct job *job, void (*body)(void));
void thread_start(struct thread *thread);
extern uint32_t thread_limit;

/* Frees a thread that was never started. */
void thread_destroy(struct thread *thread);

/* Ends the caller. Neither the thread nor its job is touched again. */
_Noreturn void thread_exit(void);

/* For exec: gives the caller fresh user registers, FPU state and segments. */
void thread_reset_user(uaddr_t entry, uaddr_t stack);

/* Marks the thread as interrupted, and ends a sleep that a signal may end. */
void thread_interrupt(struct thread *thread);

/* Marks it as killed too, and ends any sleep but a deep one. */
void thread_kill(struct thread *thread);

/* Goes to the back of the queue. */
void thread_yield(void);

/* The CPU time of a job's thread up to now. */
void thread_times(const struct thread *thread, uint64_t *user_ns, uint64_t *system_ns);

/*
 * An open-ended sleep, of which load control is told. Returns 0 after a wake_up, -EINTR (at once if
 * need be) if the thread is interrupted, or -ETIMEDOUT at the deadline, which may be NO_DEADLINE.
 */
int sleep_interruptible(const void *channel, uint64_t deadline_ns);

/* Likewise, but only a kill interrupts it: for a stopped process, or the parent of a vfork. */
int sleep_stopped(const void *channel);

/* Where the CPU's time has gone since the boot. */
struct cpu_usage {
	uint64_t user_ns, system_ns; /* in processes */
	uint64_t daemon_ns, idle_ns;
	uint32_t switches, interrupts;
};

void scheduler_usage(struct cpu_usage *usage);
