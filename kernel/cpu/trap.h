/* Traps: exceptions, interrupts and system calls, and what is done on the way back from them. */
#pragma once

#include "mm/fault.h"

/* Intel SDM volume 3, table 6-1. */
enum trap_vector {
	TRAP_DIVIDE = 0,
	TRAP_DEBUG = 1,
	TRAP_NMI = 2,
	TRAP_BREAKPOINT = 3,
	TRAP_OVERFLOW = 4,
	TRAP_BOUNDS = 5,
	TRAP_INVALID_OPCODE = 6,
	TRAP_DOUBLE_FAULT = 8,
	TRAP_SEGMENT_ABSENT = 11,
	TRAP_STACK_SEGMENT = 12,
	TRAP_PROTECTION = 13,
	TRAP_PAGE_FAULT = 14,
	TRAP_X87 = 16,
	TRAP_ALIGNMENT = 17,
	TRAP_SIMD = 19,
	TRAP_FIRST_IRQ = 32,
	TRAP_SYSCALL = 0x80,
};

#define PAGE_FAULT_WRITE 2 /* in a page fault's error code (4.7) */

#define USER_PRIVILEGE 3 /* in a selector's low bits */

#define EFLAGS_TRAP      0x100
#define EFLAGS_INTERRUPT 0x200
#define EFLAGS_DIRECTION 0x400
#define EFLAGS_USER      0x40DD5 /* those that a program may set: AC, OF, DF, TF, SF, ZF, AF, PF, CF */

/*
 * The interrupted registers. Of a selector only the low 16 bits count. Any selector may be stored
 * for a program, provided that cs and ss have privilege level 3: a bad one faults the program.
 */
struct trap_frame {
	uint32_t ebx, ecx, edx, esi, edi, ebp, eax;
	uint32_t ds, es, fs, gs;
	uint32_t vector;
	uint32_t error; /* 0 if the trap has no error code */
	uint32_t eip, cs, eflags;
	uint32_t esp, ss; /* only after a trap from user mode */
};

static inline bool trap_is_from_user(const struct trap_frame *frame)
{
	return (frame->cs & USER_PRIVILEGE) != 0;
}

/* Fills in the interrupt descriptor table. */
void trap_init(void);

/* Called by trap_entry.S. */
void trap(struct trap_frame *frame);

/* What must come before a return to user mode: a switch, a suspension, a signal. May sleep. */
void trap_leave(struct trap_frame *frame);

/* ---- Where traps go, to be made a process's business. All but the last may sleep. ---- */

/* int 0x80. Leaves the result in frame->eax. */
void syscall_dispatch(struct trap_frame *frame);

/* A program's exception, other than a page fault. */
void process_exception(struct trap_frame *frame);

/* A program's page fault that fault_handle could not serve. */
void process_fault_failed(struct trap_frame *frame, uaddr_t address, enum fault_result result);

/* Before a return to user mode, for as long as current_thread->interrupted is set. */
void signal_deliver(struct trap_frame *frame);

/* At each timer interrupt. current_job is the job that it interrupted, or NULL. */
void process_tick(void);
