/* What threads, sleeps, traps and the scheduler know of each other. Others need only thread.h. */
#pragma once

#include "kernel/thread.h"

/* Makes room for the stacks. Needs the frame allocator. */
void thread_init(void);

/* Hands the CPU to another thread, and returns when it is handed back. */
void thread_switch(struct thread *next);

/* Called by switch.S: the first thing that a thread does. */
void thread_begin(void);

/* Runs the first daemon. */
_Noreturn void scheduler_start(void);

/* Puts a new or a sleeping thread on its run queue. */
void scheduler_make_ready(struct thread *thread);

/* Runs others, or idles, until the caller is made ready again. */
void scheduler_block(void);

/* Set when the running thread should call scheduler_preempt as soon as it safely can. */
extern bool scheduler_wants_cpu;
void scheduler_preempt(void);

/* Around an interrupt's handler, which must not sleep. */
void scheduler_interrupt_begins(void);
void scheduler_interrupt_ends(void);

/* At each timer interrupt. */
void scheduler_tick(void);
void sleep_tick(void);

void sleep_init(void);

extern uint64_t scheduler_user_cycles;

/* At each trap from user mode, with the time since the last return to it. */
static inline void scheduler_charge_user(uint64_t cycles)
{
	current_job->user_cycles += cycles;
	scheduler_user_cycles += cycles;
}
