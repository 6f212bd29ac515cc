/* Panics, with a backtrace that follows the chain of saved frame pointers, through traps too. */
#include "kernel/panic.h"

#include "boot/boot.h"
#include "kernel/cpu/stack.h"
#include "kernel/thread.h"
#include "lib/format.h"
#include "lib/setting.h"
#include "lib/string.h"

#define MOST_CALLS 32

/* What a function leaves where ebp points. */
struct call {
	const struct call *caller;
	uint32_t return_address;
	uint32_t first_argument;
};

/* As scripts/mksymbols writes them, in order of address. */
struct symbol {
	uint32_t address;
	char name[];
} __attribute__((packed));

extern const char symbols_start[], symbols_end[], code_end[], trap_handled[];

/* `inside` is an address in the instruction: a return address may lie in the next function. */
static void print_place(uint32_t address, uint32_t inside)
{
	const struct symbol *found = NULL;

	for (const char *at = symbols_start; at < symbols_end;) {
		const struct symbol *symbol = (const struct symbol *)at;

		if (symbol->address <= inside && inside < (uintptr_t)code_end)
			found = symbol;
		at = symbol->name + strlen(symbol->name) + 1;
	}
	if (found)
		log_last_words("  %08x %s+0x%x", address, found->name, address - found->address);
	else
		log_last_words("  %08x %s", address, address < USER_END ? "(user mode)" : "?");
}

static bool is_on_a_stack(const struct call *call)
{
	return (uintptr_t)call - (uintptr_t)boot_stack < BOOT_STACK_SIZE || stack_holds(call);
}

static void print_callers(const struct call *call)
{
	for (int depth = 0; depth < MOST_CALLS && is_on_a_stack(call); depth++) {
		print_place(call->return_address, call->return_address - 1);
		if (call->return_address == (uintptr_t)trap_handled) {
			const struct trap_frame *frame = (const struct trap_frame *)(call + 1);

			print_place(frame->eip, frame->eip);
			if (trap_is_from_user(frame))
				return;
		}
		call = call->caller;
	}
}

static void print_reason(const char *reason)
{
	static bool panicking;

	if (panicking)
		log_exit(STATUS_KERNEL_FAILED);
	panicking = true;
	log_last_words("@panic %s", reason);
	if (current_job)
		log_last_words("  in process %d (%s)", current_job->pid, current_job->name);
}

void panic(const char *format, ...)
{
	static char reason[256];
	va_list arguments;

	va_start(arguments, format);
	format_string_list(reason, sizeof(reason), format, arguments);
	va_end(arguments);
	print_reason(reason);
	print_callers(__builtin_frame_address(0));
	log_exit(STATUS_KERNEL_FAILED);
}

void panic_double_fault(void)
{
	uint32_t eip, ebp;

	segment_faulted_at(&eip, &ebp);
	print_reason("double fault: most likely the kernel's stack has overflowed");
	print_place(eip, eip);
	print_callers((const struct call *)ebp);
	log_exit(STATUS_KERNEL_FAILED);
}

static enum blunder {
	NONE,
	ASSERTION,
	NULL_POINTER,
	RECURSION,
	LEAK
} blunder;
SETTING(blunder, "crash", "Make a mistake on purpose at boot, to show how it is reported.",
	.words = WORDS("off", "assert", "null", "stack", "leak"));

static __attribute__((noinline)) void recurse(const volatile int *depth)
{
	volatile int deeper = *depth + 1;

	if (deeper > 0)
		recurse(&deeper);
}

void panic_rehearse(void)
{
	static int *volatile nowhere;

	ASSERT(blunder != ASSERTION);
	if (blunder == NULL_POINTER)
		*nowhere = 1; /* NOLINT(clang-analyzer-core.NullDereference) */
	if (blunder == RECURSION)
		recurse(&(int){ 0 });
	if (blunder == LEAK)
		frame_alloc(0);
}
