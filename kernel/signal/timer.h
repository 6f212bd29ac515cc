/* Timers that send a signal, such as those of alarm and setitimer. They go off at a tick. */
#pragma once

#include "kernel/abi.h"
#include "lib/list.h"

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
	struct siginfo signal; /* to send */
	uint64_t deadline_ns;  /* 0 if it is not armed */
	uint64_t interval_ns;
	void (*send)(struct timer *timer, uint64_t intervals_missed); /* optional: its own way */
	struct list link; /* among those that are armed */
};

struct timers {
	struct timer interval[ITIMER_COUNT];
};

void timers_init(struct process *process);
void timers_exit(struct process *process);

uint64_t timer_read_clock(const struct process *process, enum timer_clock clock);
struct timer_setting timer_get(const struct timer *timer);
void timer_set(struct timer *timer, struct timer_setting setting);
