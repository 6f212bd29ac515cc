/* What a program's illegal act becomes: a signal, and words for the notice if that kills it. */
#include "kernel/process/process.h"
#include "lib/format.h"

#define REASON_SIZE 128

/* A touch this close to the stack pointer was meant for the stack. */
#define STACK_REACH (64 * KIB)

struct verdict {
	int signal, code;
	const char *reason;
};

static const struct verdict exceptions[TRAP_FIRST_IRQ] = {
	[TRAP_DIVIDE] = { SIGFPE, FPE_INTDIV, "a division by zero, or one that overflows" },
	[TRAP_DEBUG] = { SIGTRAP, TRAP_TRACE, "a single step, with no debugger" },
	[TRAP_BREAKPOINT] = { SIGTRAP, SI_KERNEL, "a breakpoint, with no debugger" },
	[TRAP_OVERFLOW] = { SIGSEGV, SI_KERNEL, "an overflow check failed" },
	[TRAP_BOUNDS] = { SIGSEGV, SI_KERNEL, "a bounds check failed" },
	[TRAP_INVALID_OPCODE] = { SIGILL, ILL_ILLOPN,
				  "an instruction that this CPU does not have" },
	[TRAP_SEGMENT_ABSENT] = { SIGBUS, SI_KERNEL, "a segment is not present" },
	[TRAP_STACK_SEGMENT] = { SIGBUS, SI_KERNEL, "the stack's segment forbids the access" },
	[TRAP_PROTECTION] = { SIGSEGV, SI_KERNEL,
			      "a general protection fault: a privileged instruction, a misaligned "
			      "SSE operand, or an access that its segment forbids" },
	[TRAP_X87] = { SIGFPE, 0, "an x87 floating-point exception" },
	[TRAP_ALIGNMENT] = { SIGBUS, BUS_ADRALN, "a misaligned access" },
	[TRAP_SIMD] = { SIGFPE, 0, "an SSE floating-point exception" },
};

static const struct verdict failed_faults[] = {
	[FAULT_UNMAPPED] = { SIGSEGV, SEGV_MAPERR, "nothing is mapped there" },
	[FAULT_FORBIDDEN] = { SIGSEGV, SEGV_ACCERR, "the page's protection forbids it" },
	[FAULT_PAST_END] = { SIGBUS, BUS_ADRERR, "that is past the end of the mapped file" },
	[FAULT_NO_ROOM] = { SIGBUS, BUS_ADRERR, "the mapped file's disk is full" },
	[FAULT_IO_ERROR] = { SIGBUS, BUS_ADRERR, "the page could not be read from its disk" },
	[FAULT_NO_MEMORY] = { SIGKILL, SI_KERNEL, "out of memory" },
};

/* The first exception that is raised and not masked (Intel SDM volume 1, 8.1.3 and 10.2.3). */
static int floating_point_code(uint32_t vector)
{
	static const int codes[] = { FPE_FLTINV, FPE_FLTUND, FPE_FLTDIV,
				     FPE_FLTOVF, FPE_FLTUND, FPE_FLTRES };
	const int mxcsr_masks_at = 7;
	_Alignas(32) struct fpu_state fpu;

	fpu_save(&fpu);
	uint32_t raised = vector == TRAP_X87 ? (uint32_t)fpu.status & ~fpu.control
					     : fpu.mxcsr & ~(fpu.mxcsr >> mxcsr_masks_at);
	for (size_t bit = 0; bit < ARRAY_SIZE(codes); bit++)
		if (raised & 1u << bit)
			return codes[bit];
	return FPE_FLTINV;
}

void process_exception(struct trap_frame *frame)
{
	const struct verdict *verdict = &exceptions[frame->vector];
	if (!verdict->signal)
		verdict = &exceptions[TRAP_PROTECTION];

	struct siginfo info = {
		.number = verdict->signal,
		.code = verdict->code ? verdict->code : floating_point_code(frame->vector),
		.address = verdict->code == SI_KERNEL ? 0 : frame->eip,
	};
	signal_fault(frame, &info, verdict->reason);
}

/* Names the usual mistakes behind an address that no region holds. */
static const char *guess_mistake(const struct trap_frame *frame, uaddr_t address)
{
	if (address < USER_START)
		return " (a null pointer?)";
	if (address >= USER_END)
		return " (it is the kernel's)";
	if (address + STACK_REACH - frame->esp < 2 * STACK_REACH)
		return " (a stack overflow?)";
	return "";
}

void process_fault_failed(struct trap_frame *frame, uaddr_t address, enum fault_result result)
{
	const struct verdict *verdict = &failed_faults[result];
	struct siginfo info = { .number = verdict->signal,
				.code = verdict->code,
				.address = address };
	const char *act = frame->error & PAGE_FAULT_WRITE ? "write to"
			  : address == frame->eip         ? "execute"
							  : "read";
	char reason[REASON_SIZE];

	format_string(reason, sizeof reason, "cannot %s 0x%08x: %s%s", act, address,
		      verdict->reason,
		      result == FAULT_UNMAPPED ? guess_mistake(frame, address) : "");
	signal_fault(frame, &info, reason);
}
