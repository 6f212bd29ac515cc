/*
 * Processes. Each has one thread, one address space and its open files.
 *
 *	fork -> ALIVE <-> STOPPED
 *	          | exit
 *	        ZOMBIE -> wait frees it
 */
#pragma once

#include "kernel/signal.h"
#include "mm/job.h"

#define INIT_PID          1
#define PROCESS_NAME_SIZE 16

enum process_state {
	PROCESS_ALIVE,
	PROCESS_STOPPED,
	PROCESS_ZOMBIE,
};

/* What a process has consumed. */
struct usage {
	uint64_t user_ns, system_ns;
	uint32_t minor_faults, major_faults, suspensions, peak_resident;
};

struct process {
	struct job job; /* its pid, space and nice value are here */
	char name[PROCESS_NAME_SIZE];
	enum process_state state;
	struct thread *thread;
	struct list link; /* on `processes` */

	struct process *parent; /* NULL for init */
	int group, session;

	struct signal_state signals;
	struct rlimit limits[RLIMIT_COUNT];

	uint64_t started_ns;
	struct usage children_usage;    /* of those that it has waited for */
	uaddr_t arguments, environment; /* where exec put the text of each; they are adjacent */
};

/* All, zombies included, oldest first. */
extern struct list processes;

/* The running process. Not for daemons, nor for interrupts. */
static inline struct process *process_current(void)
{
	return container_of(current_job, struct process, job);
}

/* NULL if there is none. */
struct process *process_find(int pid);

void process_get_usage(const struct process *process, struct usage *usage);

/*
 * Runs /bin/init, on the terminal, until it exits or someone calls reboot. Then kills every
 * process, waits until all are freed, and returns init's status. For a kernel thread; needs the
 * root mounted.
 */
int process_run_init(void);
