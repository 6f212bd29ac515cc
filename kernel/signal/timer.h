/* Timers that send a signal: those of alarm and setitimer, and POSIX's. They go off at a tick. */
#pragma once

#include "kernel/abi.h"
#include "lib/list.h"

#define TIMERS_MAX 32 /* POSIX timers in one process */

struct process;

/* What a timer counts. */
enum timer_clock {
	TIMER_UPTIME,
	TIMER_DATE,
	TIMER_USER_TIME, /* its owner's */
	TIMER_CPU_TIME,  /* its owner's, user and system */
};

struct timer_setting {
	uint64_t left_ns;     /* 0 if it is not armed */
	uint64_t interval_ns; /* 0 to go off only once */
};

struct timer {
	struct process *owner;
	enum timer_clock clock;
	struct siginfo signal; /* to send, unless its number is 0 */
	uint64_t deadline_ns;  /* 0 if it is not armed */
	uint64_t interval_ns;
	struct list link; /* among those that are armed */
};

struct timers {
	struct timer interval[ITIMER_COUNT];
	struct timer *posix[TIMERS_MAX]; /* by id */
};

void timers_init(struct process *process);
void timers_exec(struct process *process);
void timers_exit(struct process *process);

/* Returns the id of a new POSIX timer, which sends nothing yet; or -EAGAIN. May sleep. */
int timer_create(struct process *owner, enum timer_clock clock);
void timer_delete(struct process *owner, int id);

uint64_t timer_read_clock(const struct process *process, enum timer_clock clock);
struct timer_setting timer_get(const struct timer *timer);
void timer_set(struct timer *timer, struct timer_setting setting);
