/*
 * Calling a handler. The kernel saves the program's registers on the program's own stack, and makes
 * it look as if the handler had been called from code that calls sigreturn. The program may change
 * anything in the frame meanwhile, so nothing that comes back is trusted.
 *
 *	esp -> | return address, arguments | [siginfo] | registers | ... | FPU state | <- old esp
 */
#include "kernel/cpu/usercopy.h"
#include "kernel/process/process.h"
#include "lib/string.h"

#define CALL_ALIGNMENT 16 /* of a function's arguments (System V i386 ABI, 2.2.2) */

/* For a handler that brings no restorer: [pop %eax;] mov $NUMBER, %eax; int $0x80 */
static const uint8_t call_sigreturn[8] = { 0x58, 0xB8, 119, 0, 0, 0, 0xCD, 0x80 };
static const uint8_t call_rt_sigreturn[8] = { 0xB8, 173, 0, 0, 0, 0xCD, 0x80 };

/* Linux's struct _fpstate: the image that FSAVE stores, and then the one that FXSAVE stores. */
struct saved_fpu {
	uint8_t x87[108];
	uint16_t status, magic;
	struct fpu_state all;
};

static bool is_on_alternate_stack(uaddr_t esp)
{
	const struct sigaltstack *stack = &process_current()->signals.stack;

	return esp > stack->base && esp - stack->base <= stack->size;
}

struct sigaltstack sigframe_get_stack(void)
{
	struct sigaltstack stack = process_current()->signals.stack;

	if (!stack.size)
		stack.flags = SS_DISABLE;
	else if (is_on_alternate_stack(current_thread->user.esp))
		stack.flags = SS_ONSTACK;
	return stack;
}

int sigframe_set_stack(const struct sigaltstack *stack)
{
	struct sigaltstack chosen = { .base = stack->base, .size = stack->size };

	if (is_on_alternate_stack(current_thread->user.esp))
		return -EPERM;
	if (stack->flags == SS_DISABLE)
		chosen = (struct sigaltstack){ 0 };
	else if (stack->flags & ~SS_ONSTACK)
		return -EINVAL;
	else if (stack->size < MINSIGSTKSZ)
		return -ENOMEM;
	process_current()->signals.stack = chosen;
	return 0;
}

/* Leaves the registers as they were. */
static int push_fpu(uaddr_t at)
{
	_Alignas(32) struct saved_fpu saved = { 0 };

	fpu_save(&saved.all);
	__asm__ volatile("fnsave %0" : "=m"(saved.x87));
	fpu_load(&saved.all);
	saved.status = saved.all.status;
	return copy_to_user(at, &saved, sizeof saved);
}

/* Of the x87's registers the older image counts, since that is the one that ucontext_t shows. */
static int pop_fpu(uaddr_t at)
{
	_Alignas(32) struct saved_fpu saved;

	if (!at) {
		fpu_reset();
		return 0;
	}
	if (copy_from_user(&saved, at, sizeof saved))
		return -EFAULT;
	fpu_load_untrusted(&saved.all);
	__asm__ volatile("fninit; frstor %0" : : "m"(saved.x87));
	return 0;
}

/* Copies the registers that a trap frame and a sigcontext both hold. */
#define COPY_REGISTERS(to, from)                                                                   \
	do {                                                                                       \
		(to)->eax = (from)->eax, (to)->ebx = (from)->ebx, (to)->ecx = (from)->ecx;         \
		(to)->edx = (from)->edx, (to)->esi = (from)->esi, (to)->edi = (from)->edi;         \
		(to)->ebp = (from)->ebp, (to)->esp = (from)->esp, (to)->eip = (from)->eip;         \
		(to)->cs = (uint16_t)(from)->cs, (to)->ss = (uint16_t)(from)->ss;                  \
		(to)->ds = (uint16_t)(from)->ds, (to)->es = (uint16_t)(from)->es;                  \
		(to)->fs = (uint16_t)(from)->fs, (to)->gs = (uint16_t)(from)->gs;                  \
	} while (0)

static struct sigcontext save_registers(const struct trap_frame *frame, const struct siginfo *info)
{
	struct sigcontext context = { .eflags = frame->eflags, .esp_at_signal = frame->esp };

	COPY_REGISTERS(&context, frame);
	if (frame->vector < TRAP_FIRST_IRQ) {
		context.vector = frame->vector;
		context.error = frame->error;
	}
	if (frame->vector == TRAP_PAGE_FAULT && (info->number == SIGSEGV || info->number == SIGBUS))
		context.cr2 = info->address;
	return context;
}

/* The program keeps its privilege level, and the flags that only the kernel may change. */
static void restore_registers(struct trap_frame *frame, const struct sigcontext *context)
{
	COPY_REGISTERS(frame, context);
	frame->cs |= USER_PRIVILEGE;
	frame->ss |= USER_PRIVILEGE;
	frame->eflags = (frame->eflags & ~EFLAGS_USER) | (context->eflags & EFLAGS_USER);
}

static int push_plain(uaddr_t at, uaddr_t restorer, int number, const struct ucontext *context)
{
	struct sigframe saved = {
		.return_address = restorer ? restorer : at + offsetof(struct sigframe, code),
		.number = number,
		.registers = context->registers,
		.blocked_high = (uint32_t)(context->blocked >> 32),
	};

	memcpy(saved.code, call_sigreturn, sizeof saved.code);
	return copy_to_user(at, &saved, sizeof saved);
}

static int push_with_info(uaddr_t at, uaddr_t restorer, const struct siginfo *info,
			  const struct ucontext *context)
{
	struct rt_sigframe saved = {
		.return_address = restorer ? restorer : at + offsetof(struct rt_sigframe, code),
		.number = info->number,
		.info_address = at + offsetof(struct rt_sigframe, info),
		.context_address = at + offsetof(struct rt_sigframe, context),
		.info = *info,
		.context = *context,
	};

	memcpy(saved.code, call_rt_sigreturn, sizeof saved.code);
	return copy_to_user(at, &saved, sizeof saved);
}

/* The handler's arguments are in registers too, for one compiled with -mregparm. */
static void enter_handler(struct trap_frame *frame, uaddr_t at, int number,
			  const struct sigaction *action)
{
	bool with_info = action->flags & SA_SIGINFO;

	frame->eip = action->handler;
	frame->esp = at;
	frame->eax = (uint32_t)number;
	frame->edx = with_info ? at + offsetof(struct rt_sigframe, info) : 0;
	frame->ecx = with_info ? at + offsetof(struct rt_sigframe, context) : 0;
	frame->cs = USER_CS;
	frame->ss = frame->ds = frame->es = USER_DS;
	frame->eflags &= ~(EFLAGS_DIRECTION | EFLAGS_TRAP);
	fpu_reset();
}

int sigframe_push(struct trap_frame *frame, const struct siginfo *info, sigset_t blocked)
{
	const struct signal_state *signals = &process_current()->signals;
	const struct sigaction *action = &signals->actions[info->number - 1];
	bool with_info = action->flags & SA_SIGINFO;

	uaddr_t top = frame->esp;
	if ((action->flags & SA_ONSTACK) && signals->stack.size && !is_on_alternate_stack(top))
		top = signals->stack.base + signals->stack.size;
	uaddr_t fpu = ROUND_DOWN(top - sizeof(struct saved_fpu), _Alignof(struct saved_fpu));
	uaddr_t at = fpu - (with_info ? sizeof(struct rt_sigframe) : sizeof(struct sigframe));
	at = ROUND_DOWN(at, CALL_ALIGNMENT) - sizeof(uaddr_t);
	if (is_on_alternate_stack(top) && !is_on_alternate_stack(at))
		return -EFAULT;

	struct ucontext context = {
		.stack = sigframe_get_stack(),
		.registers = save_registers(frame, info),
		.blocked = blocked,
	};
	context.registers.fpu = fpu;
	context.registers.blocked_low = (uint32_t)blocked;

	uaddr_t restorer = action->flags & SA_RESTORER ? action->restorer : 0;
	if (push_fpu(fpu) || (with_info ? push_with_info(at, restorer, info, &context)
					: push_plain(at, restorer, info->number, &context)))
		return -EFAULT;
	enter_handler(frame, at, info->number, action);
	return 0;
}

/* By now the return address and the signal's number have been popped. */
static int read_plain(uaddr_t esp, struct ucontext *context)
{
	struct sigframe saved;

	if (copy_from_user(&saved, esp - offsetof(struct sigframe, registers), sizeof saved))
		return -EFAULT;
	context->registers = saved.registers;
	context->blocked = (sigset_t)saved.blocked_high << 32 | saved.registers.blocked_low;
	return 0;
}

/* Here only the return address has. */
static int read_with_info(uaddr_t esp, struct ucontext *context)
{
	uaddr_t at = esp - offsetof(struct rt_sigframe, number);

	return copy_from_user(context, at + offsetof(struct rt_sigframe, context), sizeof *context);
}

int sigframe_pop(struct trap_frame *frame, bool with_info)
{
	struct ucontext context;

	if ((with_info ? read_with_info(frame->esp, &context) : read_plain(frame->esp, &context)) ||
	    pop_fpu(context.registers.fpu))
		return -EFAULT;
	restore_registers(frame, &context.registers);
	signal_set_blocked(process_current(), context.blocked);
	if (with_info)
		sigframe_set_stack(&context.stack); /* as on Linux, a bad one is passed over */
	return 0;
}
