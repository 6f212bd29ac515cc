/* Every entry to the kernel comes to trap(), and every return to a program passes trap_leave(). */
#include "kernel/cpu/trap.h"

#include "drivers/disk.h"
#include "drivers/pic.h"
#include "drivers/pit.h"
#include "kernel/cpu/fixup.h"
#include "kernel/load_average.h"
#include "kernel/scheduler.h"
#include "kernel/trace.h"
#include "lib/layout.h"
#include "lib/log.h"

/* The upper word of a gate (Intel SDM volume 3, figure 6-2). */
#define GATE_TASK      (5u << 8)
#define GATE_INTERRUPT (14u << 8) /* turns interrupts off */

extern const uint32_t trap_stubs[TRAP_FIRST_IRQ + IRQ_COUNT];
extern const char trap_syscall_stub[];

static uint64_t idt[TRAP_SYSCALL + 1];
static uint64_t left_at_cycles; /* when the kernel last returned to a program */

static void set_gate(int vector, uint16_t selector, uint32_t code, uint32_t flags)
{
	uint32_t high = (code & 0xFFFF0000) | SEGMENT_PRESENT | flags;

	idt[vector] = (uint64_t)high << 32 | (uint32_t)selector << 16 | (code & 0xFFFF);
}

void trap_init(void)
{
	struct table_register place = { sizeof(idt) - 1, idt };

	for (int vector = 0; vector < TRAP_FIRST_IRQ + IRQ_COUNT; vector++) {
		bool for_programs = vector == TRAP_BREAKPOINT || vector == TRAP_OVERFLOW;

		set_gate(vector, KERNEL_CS, trap_stubs[vector],
			 GATE_INTERRUPT | (for_programs ? SEGMENT_USER : 0));
	}
	set_gate(TRAP_SYSCALL, KERNEL_CS, (uintptr_t)trap_syscall_stub,
		 GATE_INTERRUPT | SEGMENT_USER);
	set_gate(TRAP_DOUBLE_FAULT, DOUBLE_FAULT_SELECTOR, 0, GATE_TASK);
	__asm__ volatile("lidt %0" : : "m"(place) : "memory");
}

/* Where to go on if the kernel's instruction fails, or 0 if it must not. */
static uint32_t find_recovery(const struct trap_frame *frame)
{
	for (const struct fixup *fixup = fixups_start; fixup < fixups_end; fixup++)
		if (fixup->instruction == frame->eip)
			return fixup->recovery;
	return 0;
}

/* The kernel may fault only where it copies to or from a program. Such a fault is the program's. */
static void page_fault_in_kernel(struct trap_frame *frame, uaddr_t address, bool write)
{
	uint32_t recovery = find_recovery(frame);

	if (!recovery || address >= USER_END || !current_job)
		panic("page fault in the kernel, %s address 0x%08x",
		      write ? "writing to" : "reading from", address);

	enum fault_result result = fault_handle(current_job->space, address, write);
	if (result == FAULT_NO_MEMORY && !current_thread->killed)
		current_job->notify(current_job, JOB_KILL);
	if (result != FAULT_DONE)
		frame->eip = recovery;
}

static void page_fault(struct trap_frame *frame)
{
	bool write = frame->error & PAGE_FAULT_WRITE;
	uaddr_t address;

	__asm__ volatile("mov %%cr2, %0" : "=r"(address));
	if (!trap_is_from_user(frame)) {
		page_fault_in_kernel(frame, address, write);
		return;
	}

	enum fault_result result = FAULT_UNMAPPED;
	if (address < USER_END)
		result = fault_handle(current_job->space, address, write);
	if (result != FAULT_DONE)
		process_fault_failed(frame, address, result);
}

static void exception(struct trap_frame *frame)
{
	if (trap_is_from_user(frame)) {
		process_exception(frame);
		return;
	}
	/* A single step over a program's `mov ss; int 0x80` traps at the kernel's door. */
	if (frame->vector == TRAP_DEBUG)
		return;

	uint32_t recovery = find_recovery(frame);
	if (!recovery)
		panic("exception %u in the kernel, with error code 0x%x", frame->vector,
		      frame->error);
	frame->eip = recovery;
}

static void interrupt(const struct trap_frame *frame)
{
	int irq = (int)frame->vector - TRAP_FIRST_IRQ;

	scheduler_interrupt_begins();
	if (irq == PIT_IRQ) {
		scheduler_tick();
		sleep_tick();
		disk_tick();
		load_tick(current_job);
		load_average_tick();
		trace_tick();
		process_tick();
	} else {
		pic_dispatch(irq);
	}
	scheduler_interrupt_ends();
}

void trap_leave(struct trap_frame *frame)
{
	struct thread *thread = current_thread;
	struct job *job = thread->job;

	for (;;) {
		if (scheduler_wants_cpu)
			scheduler_preempt();
		else if ((job->state != JOB_ACTIVE || job->pages_are_out) && !thread->killed)
			load_checkpoint(job);
		else if (thread->interrupted)
			signal_deliver(frame);
		else
			break;
	}
	left_at_cycles = clock_cycles();
}

void trap(struct trap_frame *frame)
{
	bool from_user = trap_is_from_user(frame);

	if (from_user)
		scheduler_charge_user(clock_cycles() - left_at_cycles);

	if (frame->vector == TRAP_PAGE_FAULT)
		page_fault(frame);
	else if (frame->vector == TRAP_SYSCALL)
		syscall_dispatch(frame);
	else if (frame->vector >= TRAP_FIRST_IRQ)
		interrupt(frame);
	else if (frame->vector != TRAP_NMI)
		exception(frame);

	if (from_user)
		trap_leave(frame);
}
