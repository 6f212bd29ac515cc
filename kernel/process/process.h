/*
 * Processes. Each has one thread, one address space and its open files.
 *
 *	fork -> ALIVE <-> STOPPED
 *	          | exit
 *	        ZOMBIE -> wait frees it
 */
#pragma once

#include "kernel/fs/descriptor.h"
#include "kernel/signal/signal.h"
#include "kernel/signal/timer.h"
#include "kernel/thread.h"
#include "lib/errno.h"

#define INIT_PID             1
#define PROCESS_NAME_SIZE    16
#define PROCESS_COMMAND_SIZE 256
#define NS_PER_USER_TICK     (NS_PER_SECOND / USER_HZ)

enum process_state {
	PROCESS_ALIVE,
	PROCESS_STOPPED,
	PROCESS_ZOMBIE,
};

/* What a process has consumed. */
struct usage {
	uint64_t user_ns, system_ns;
	uint32_t minor_faults, major_faults, suspensions, peak_resident;
	uint32_t sleeps, preemptions;
};

/* A change in a child that its parent has not yet collected with wait. */
struct news {
	int kind;  /* CLD_EXITED and so on, or 0 for none */
	int value; /* the exit status, or the signal */
};

struct process {
	struct job job; /* its pid, space and nice value are here */
	char name[PROCESS_NAME_SIZE];
	enum process_state state;
	struct thread *thread; /* NULL in a zombie */
	struct list link;      /* on `processes` */

	struct process *parent; /* NULL for init, and for whoever outlives it */
	int group, session;
	bool fork_was_refused; /* the last time that it tried */
	struct news news;
	int exit_signal;                   /* for the parent */
	struct process *lender, *borrower; /* of its space, between vfork and exec */
	uaddr_t pid_address;               /* where a new child is to store its own pid */

	struct inode *program;
	bool has_executed;                  /* since the fork */
	char command[PROCESS_COMMAND_SIZE]; /* the start of its arguments, each with its NUL */
	uint32_t command_length;

	struct files files;
	struct signal_state signals;
	struct timers timers;
	struct rlimit limits[RLIMIT_COUNT];

	uint64_t started_ns;
	struct usage final_usage;    /* of a zombie */
	struct usage children_usage; /* of those that it has waited for */
};

/* All, zombies included, oldest first. */
extern struct list processes;
extern uint32_t process_count;

#define process_for_each(item) list_for_each (item, &processes, struct process, link)

/* The running process. Not for daemons, nor for interrupts. */
static inline struct process *process_current(void)
{
	return container_of(current_job, struct process, job);
}

/* ---- process.c: the table ---- */

/* The most processes that this machine's memory is allowed to hold. */
uint32_t process_limit(void);

/* A process with a thread that will begin in `body`, and nothing else; or NULL. May sleep. */
struct process *process_create(void (*body)(void));

/* Gives a new process its pid, enters it in the table, and lets it run. */
void process_start(struct process *process);

/* Frees a process that was never started and has no space. May sleep. */
void process_abandon(struct process *process);

/* Tells the hooks. */
void process_end_program(struct process *process);

/* Takes a zombie out of the table and frees it. */
void process_free(struct process *process);

/* NULL if there is none. */
struct process *process_find(int pid);
struct process *process_find_or_self(int pid); /* takes 0 for the caller */

/* Reads a pid as kill and wait do: one process, 0 for the caller's group, -1 for all, or -group. */
bool process_is_selected(const struct process *process, int selector);

/* Whether the group has no shell left that could continue it, were it stopped. */
bool process_group_is_orphaned(int group);

/* Cuts the name to size, and makes it safe to print. */
void process_set_name(struct process *process, const char *name);
void process_set_limit(struct process *process, int resource, struct rlimit limit);
void process_get_usage(const struct process *process, struct usage *usage);
void usage_add(struct usage *total, const struct usage *part);

/* ---- fork.c ---- */

struct fork_request {
	bool lend_space; /* vfork: the child runs in the parent's space, while the parent waits */
	int exit_signal;
	uaddr_t stack;       /* the child's stack pointer, or 0 for the parent's */
	uaddr_t pid_address; /* or 0 */
};

/* Returns the child's pid, -EAGAIN at the limit, or -ENOMEM. May sleep. */
int process_fork(const struct fork_request *request);

/* The running process lets go of its space, which is freed unless vfork shared it. May sleep. */
void process_leave_space(void);

/* ---- exit.c ---- */

/* Ends the running process, with CLD_EXITED and a status or CLD_KILLED and a signal. */
_Noreturn void process_exit(int kind, int value);

/* Leaves news for the parent, and signals and wakes it. */
void process_tell_parent(struct process *child, int kind, int value);
void process_describe_news(const struct process *child, struct siginfo *info);

/*
 * Waits until a selected child has news of a kind that the options (WEXITED and so on) ask for.
 * Returns 0, -ECHILD or -ERESTART. With WNOHANG the result may be NULL.
 */
int process_wait(int selector, uint32_t options, struct process **result);

/* Collects news of that kind, unless it has been overtaken meanwhile. This frees a zombie. */
void process_collect(int pid, int kind);
