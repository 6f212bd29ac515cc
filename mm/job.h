/*
 * A job is a process as memory management sees it. The process embeds one, fills in its first
 * part, and tells load control what the scheduler does with it. It lasts across exec.
 */
#pragma once

#include "lib/list.h"

#define OOM_SCORE_LIMIT 1000

/* Where something runs out, each of the first generations after init leaves some to its elders. */
#define SHELL_GENERATIONS 4

/* The CPU and the free frames have run out in that sense when more jobs than this wait for them. */
#define CROWD 8

enum job_state {
	JOB_ACTIVE,    /* competes for memory */
	JOB_LEAVING,   /* to be suspended on its way back to user mode */
	JOB_SUSPENDED, /* swapped out, and waiting for its turn */
};

enum job_notice {
	JOB_WARN, /* memory is running out: send warning_signal */
	JOB_KILL, /* memory has run out: SIGKILL */
};

struct job {
	/* Kept by the process. */
	int pid;
	const char *name;
	struct space *space; /* NULL once it has exited; borrowed, after vfork */
	int nice;
	uint32_t generation;  /* the number of forks since init */
	int oom_score_adj;    /* -OOM_SCORE_LIMIT (killed last) to OOM_SCORE_LIMIT (first) */
	int warning_signal;   /* 0 unless it asked to be warned */
	uint64_t cpu_ns;      /* user and system */
	uint64_t user_cycles; /* the part of that which was spent in user mode */
	uint32_t slice_left;  /* ticks */
	uint32_t stack_limit, lock_limit, data_limit, space_limit; /* bytes */
	void (*notify)(struct job *job, enum job_notice notice);
	uint64_t (*bytes_held)(struct job *job); /* the memory that its descriptors reach */

	/* Kept by mm/. */
	struct list link; /* on `jobs` */
	enum job_state state;
	bool blocked;  /* waiting for something other than memory or a disk */
	bool warned;   /* of the present shortage */
	bool doomed;   /* killed or exiting, and not yet gone */
	uint64_t size; /* in bytes, as the killer last measured it */
	uint64_t warned_at_cpu_ns;
	uint64_t since_ns;        /* when it was last admitted, or took its place in the queue */
	uint64_t left_at_ns;      /* when it was last suspended */
	uint64_t place_ns;        /* the place that it may go back to, or 0 */
	bool pages_are_out;       /* its working set is to be read back at its checkpoint */
	uint64_t turn_ends_ns;    /* until then, a resumed job need not make way */
	uint64_t spared_until_ns; /* until then it is not suspended */
	bool napping;             /* blocked, but soon back whatever others do */
	uint64_t blocked_at_ns;
	uint32_t last_fault;      /* by the count of everyone's faults */
	uint64_t longest_wait_ns; /* its longest suspension */
	uint32_t minor_faults, major_faults, suspensions, peak_resident;
};

extern struct list jobs;

/* The job of the running process, or NULL in a daemon. The scheduler keeps it. */
extern struct job *current_job;

/* Before a process first runs, and after it has given up its space. job_add sets mm/'s part. */
void job_add(struct job *job);
void job_remove(struct job *job);

/* Around every open-ended sleep (pipe, terminal, wait, nanosleep, vfork, stop). */
void load_job_blocks(struct job *job, uint64_t deadline_ns);
void load_job_unblocks(struct job *job);

/* At each timer interrupt, with the job that it interrupted or NULL. Does not sleep. */
void load_tick(struct job *running);

/* When nothing is runnable, before the CPU halts. It may make a job runnable. */
void load_idle(void);

/* On the way back to user mode, if the job is not active or `pages_are_out`. Sleeps. */
void load_checkpoint(struct job *job);
