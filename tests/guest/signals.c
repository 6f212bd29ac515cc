/* Handlers and their frames, masks, the alternate stack, interrupted calls, stop and continue. */
#include "pressure.h"

#include <fenv.h>
#include <setjmp.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <ucontext.h>

#define BAD_POINTER ((void *)0x1000)

typedef void handler_t(int number, siginfo_t *info, void *context);

static volatile int calls;
static siginfo_t seen;
static mcontext_t seen_registers;
static sigjmp_buf escape;

static void handle(int number, handler_t *handler, int flags)
{
	struct sigaction action = { .sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags };

	CHECK_EQ(sigaction(number, &action, NULL), 0);
}

static void note(int number, siginfo_t *info, void *context)
{
	calls++;
	seen = *info;
	seen_registers = ((ucontext_t *)context)->uc_mcontext;
}

static void note_and_escape(int number, siginfo_t *info, void *context)
{
	note(number, info, context);
	siglongjmp(escape, 1);
}

static void count(int number)
{
	calls++;
}

static sigset_t mask(int how, int number)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, number);
	CHECK_EQ(sigprocmask(how, &set, NULL), 0);
	return set;
}

static bool is_blocked(int number)
{
	sigset_t set;

	sigprocmask(SIG_BLOCK, NULL, &set);
	return sigismember(&set, number);
}

CASE(handler_learns_who_sent_it)
{
	handle(SIGUSR1, note, SA_RESETHAND);
	CHECK_EQ(kill(getpid(), SIGUSR1), 0);
	CHECK(calls == 1 && seen.si_code == SI_USER && seen.si_pid == getpid());
	CHECK_KILLED(SIGUSR1, raise(SIGUSR1));
}

CASE(plain_frame_restores_both_halves_of_the_mask)
{
	signal(SIGUSR1, count);
	mask(SIG_BLOCK, SIGRTMAX);
	mask(SIG_BLOCK, SIGHUP);
	raise(SIGUSR1);
	CHECK(calls == 1 && is_blocked(SIGRTMAX) && is_blocked(SIGHUP) && !is_blocked(SIGUSR1));
}

CASE(handler_without_a_restorer_returns)
{
	for (uintptr_t flags = 0; flags <= SA_SIGINFO; flags += SA_SIGINFO) {
		uintptr_t action[5] = { (uintptr_t)count, flags };
		CHECK_EQ(syscall(SYS_rt_sigaction, SIGUSR1, action, NULL, 8), 0);
		raise(SIGUSR1);
	}
	CHECK_EQ(calls, 2);
}

CASE(kill_and_stop_cannot_be_caught_or_blocked)
{
	CHECK_ERRNO(signal(SIGKILL, count), EINVAL);
	CHECK_ERRNO(signal(SIGSTOP, SIG_IGN), EINVAL);
	CHECK_ERRNO(kill(getpid(), 65), EINVAL);
	CHECK_KILLED(SIGKILL, mask(SIG_BLOCK, SIGKILL); raise(SIGKILL));
}

CASE(bad_pointer_changes_no_mask)
{
	uint64_t set = 1;

	CHECK_ERRNO(syscall(SYS_rt_sigprocmask, SIG_BLOCK, &set, BAD_POINTER, 8), EFAULT);
	CHECK_ERRNO(syscall(SYS_rt_sigprocmask, SIG_BLOCK, &set, NULL, 4), EINVAL);
	CHECK(!is_blocked(SIGHUP));
}

CASE(ordinary_signals_merge_and_real_time_ones_queue)
{
	handle(SIGUSR1, note, 0);
	mask(SIG_BLOCK, SIGUSR1);
	sigset_t set = mask(SIG_BLOCK, SIGRTMIN), pending;
	for (int i = 0; i < 3; i++) {
		raise(SIGUSR1);
		CHECK_EQ(sigqueue(getpid(), SIGRTMIN, (union sigval){ i }), 0);
	}
	CHECK(sigpending(&pending) == 0 && sigismember(&pending, SIGUSR1));
	JOIN(SPAWN(sigpending(&pending); CHECK(!sigismember(&pending, SIGUSR1))));
	mask(SIG_UNBLOCK, SIGUSR1);
	CHECK_EQ(calls, 1);
	for (int i = 0; i < 3; i++)
		CHECK(sigwaitinfo(&set, &seen) == SIGRTMIN && seen.si_value.sival_int == i);
	CHECK_ERRNO(sigtimedwait(&set, NULL, &(struct timespec){ 0, 1000000 }), EAGAIN);
}

CASE(sigwait_wakes_for_a_child)
{
	sigset_t set = mask(SIG_BLOCK, SIGCHLD);
	pid_t child = SPAWN(usleep(20000); _exit(6));

	CHECK_EQ(sigwaitinfo(&set, &seen), SIGCHLD);
	CHECK(seen.si_pid == child && seen.si_code == CLD_EXITED && seen.si_status == 6);
}

CASE(sigsuspend_unblocks_for_one_handler)
{
	sigset_t none;

	sigemptyset(&none);
	handle(SIGUSR1, note, SA_RESTART);
	mask(SIG_BLOCK, SIGUSR1);
	raise(SIGUSR1);
	CHECK_ERRNO(sigsuspend(&none), EINTR);
	CHECK(calls == 1 && is_blocked(SIGUSR1));
}

static int pipe_ends[2];

static void feed_pipe_at_third_call(int number, siginfo_t *info, void *context)
{
	if (++calls == 3)
		write(pipe_ends[1], "x", 1);
}

CASE(read_restarts_only_when_asked)
{
	char byte;

	CHECK_EQ(pipe(pipe_ends), 0);
	handle(SIGALRM, feed_pipe_at_third_call, SA_RESTART);
	ualarm(10000, 10000);
	CHECK_EQ(read(pipe_ends[0], &byte, 1), 1);
	handle(SIGALRM, note, 0);
	CHECK_ERRNO(read(pipe_ends[0], &byte, 1), EINTR);
}

CASE(wait_prefers_its_child_to_the_signal_about_it)
{
	handle(SIGCHLD, note, 0);
	pid_t child = SPAWN(usleep(20000));
	CHECK_EQ(wait(NULL), child);
	CHECK_EQ(calls, 1);
}

static void allow_writing(int number, siginfo_t *info, void *context)
{
	note(number, info, context);
	mprotect((void *)((uintptr_t)info->si_addr & -PAGE), PAGE, READ_WRITE);
}

CASE(program_mends_its_own_fault)
{
	volatile char *page = filled_pages(1, 0);

	handle(SIGSEGV, allow_writing, 0);
	CHECK_EQ(mprotect((void *)page, PAGE, PROT_READ), 0);
	page[100] = 1;
	CHECK(calls == 1 && page[100] == 1);
	CHECK(seen.si_code == SEGV_ACCERR && seen.si_addr == page + 100);
	CHECK_EQ(seen_registers.cr2, (uintptr_t)(page + 100));
	CHECK_EQ(seen_registers.gregs[REG_TRAPNO], 14);
	CHECK_EQ(seen_registers.gregs[REG_ERR] & 6, 6); /* a write, from user mode */
}

#define CHECK_RAISES(number, code, statement)                                                      \
	do {                                                                                       \
		handle(number, note_and_escape, 0);                                                \
		if (!sigsetjmp(escape, 1)) {                                                       \
			statement;                                                                 \
			FAIL("no signal");                                                         \
		}                                                                                  \
		CHECK_EQ(seen.si_signo, number);                                                   \
		CHECK_EQ(seen.si_code, code);                                                      \
	} while (0)

CASE(exceptions_become_their_signals)
{
	static volatile int zero, one = 1;

	CHECK_RAISES(SIGSEGV, SEGV_MAPERR, one = *(volatile int *)0xC0100000);
	CHECK_RAISES(SIGFPE, FPE_INTDIV, one = one / zero);
	CHECK_RAISES(SIGILL, ILL_ILLOPN, __asm__ volatile("ud2"));
	CHECK_RAISES(SIGSEGV, SI_KERNEL, __asm__ volatile("hlt"));
	CHECK_RAISES(SIGTRAP, SI_KERNEL, __asm__ volatile("int3"));
}

CASE(fault_kills_even_if_blocked_or_ignored)
{
	CHECK_KILLED(SIGILL, signal(SIGILL, SIG_IGN); __builtin_trap());
	CHECK_KILLED(SIGILL, signal(SIGILL, count); mask(SIG_BLOCK, SIGILL); __builtin_trap());
}

static void skip_and_alter(int number, siginfo_t *info, void *context)
{
	mcontext_t *registers = &((ucontext_t *)context)->uc_mcontext;

	calls = fegetround() == FE_TONEAREST && (registers->fpregs->cw & 0xC00) == FE_UPWARD;
	registers->fpregs->cw |= FE_TOWARDZERO;
	registers->gregs[REG_EIP] += 2;
	registers->gregs[REG_EAX] = -512;
}

CASE(handler_may_edit_the_saved_registers)
{
	int eax = 0;

	handle(SIGILL, skip_and_alter, 0);
	fesetround(FE_UPWARD);
	__asm__ volatile("ud2" : "+a"(eax) : : "memory");
	CHECK(calls && eax == -512 && fegetround() == FE_TOWARDZERO);
}

static int recurse(volatile char *above)
{
	volatile char frame[1000] = { above ? above[0] : 1 };

	return frame[0] ? recurse(frame) + frame[1] : 0;
}

static void escape_from_alternate_stack(int number, siginfo_t *info, void *context)
{
	stack_t stack;

	CHECK(sigaltstack(NULL, &stack) == 0 && stack.ss_flags == SS_ONSTACK);
	CHECK((size_t)((char *)&stack - (char *)stack.ss_sp) < stack.ss_size);
	CHECK_ERRNO(sigaltstack(&(stack_t){ .ss_flags = SS_DISABLE }, NULL), EPERM);
	siglongjmp(escape, 1);
}

CASE(stack_overflow_is_caught_on_the_alternate_stack)
{
	stack_t stack = { .ss_sp = map_pages(8, MAP_PRIVATE, -1), .ss_size = 100 };

	setrlimit(RLIMIT_STACK, &(struct rlimit){ 1 << 20, 1 << 20 });
	CHECK_KILLED(SIGSEGV, handle(SIGSEGV, note, 0); recurse(NULL));
	CHECK_ERRNO(sigaltstack(&stack, NULL), ENOMEM);
	stack.ss_size = 8 * PAGE;
	CHECK_EQ(sigaltstack(&stack, NULL), 0);
	handle(SIGSEGV, escape_from_alternate_stack, SA_ONSTACK);
	if (!sigsetjmp(escape, 1))
		FAIL("the recursion ended with %d", recurse(NULL));
}

static int forged_register;
static uint32_t forged_value;

static void forge(int number, siginfo_t *info, void *context)
{
	mcontext_t *registers = &((ucontext_t *)context)->uc_mcontext;

	registers->gregs[forged_register] = (greg_t)forged_value;
	memset(registers->fpregs + 1, 0xFF, 28); /* the FXSAVE image, as far as mxcsr */
}

/* Returns from a handler with one register forged, and then tries what only the kernel may do. */
static void try_forgery(int which, uint32_t value)
{
	forged_register = which;
	forged_value = value;
	handle(SIGUSR1, forge, 0);
	int status = status_of(SPAWN(raise(SIGUSR1); __asm__ volatile("cli")));
	if (status != 128 + SIGSEGV && status != 128 + SIGBUS)
		FAIL("register %d as %#x gave status %d", which, value, status);
}

CASE(forged_frame_gains_no_privilege)
{
	const int selectors[] = { REG_CS, REG_SS, REG_DS, REG_ES, REG_FS, REG_GS };
	const uint32_t values[] = { 0, 0x60, 0x68, 0x7, 0xFFFF };

	for (size_t i = 0; i < sizeof selectors / sizeof *selectors; i++)
		for (size_t j = 0; j < sizeof values / sizeof *values; j++)
			try_forgery(selectors[i], values[j]);
	try_forgery(REG_EFL, 0x1B7000); /* IOPL 3, NT, RF, VM, VIF and VIP; interrupts off */
	try_forgery(REG_EIP, 0xC0100000);
	try_forgery(REG_ESP, 0xC0100000);
	CHECK_KILLED(SIGSEGV, __asm__ volatile("mov $0x2000, %%esp; int $0x80" : : "a"(173)));
}

CASE(stop_and_continue_are_reported_and_do_not_cut_a_sleep)
{
	pid_t child = SPAWN(CHECK_EQ(usleep(300000), 0); pause());
	int status;

	usleep(20000);
	kill(child, SIGSTOP);
	CHECK_EQ(waitpid(child, &status, WUNTRACED), child);
	CHECK(WIFSTOPPED(status) && WSTOPSIG(status) == SIGSTOP);
	kill(child, SIGCONT);
	CHECK(waitpid(child, &status, WCONTINUED) == child && WIFCONTINUED(status));
	usleep(20000);
	kill(child, SIGSTOP);
	CHECK_EQ(waitpid(child, &status, WUNTRACED), child);
	kill(child, SIGTERM);
	usleep(20000);
	CHECK_EQ(waitpid(child, &status, WNOHANG), 0);
	kill(child, SIGCONT);
	CHECK_EQ(status_of(child), 128 + SIGTERM);
}

CASE(stopped_process_can_be_killed)
{
	pid_t child = SPAWN(raise(SIGSTOP));

	CHECK_EQ(waitpid(child, NULL, WUNTRACED), child);
	kill(child, SIGKILL);
	CHECK_EQ(status_of(child), 128 + SIGKILL);
}
