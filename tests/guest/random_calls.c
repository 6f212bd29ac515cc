/*
 * random_calls SEED ROUNDS: makes system calls with seeded random numbers and arguments. Each round
 * is a child in a session of its own, which may do itself any harm. The kernel and the parent's
 * memory must come through, and every child must be killable.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
	PAGE = 4096,
	SCRATCH_PAGES = 16,
	CALLS_A_ROUND = 600,
	CALL_NUMBERS = 512,
	PATIENCE_SECONDS = 1,
};

#define TALLY_ADDRESS ((void *)0x3A5C7000) /* where no likely argument points */

#define PICK(array) ((array)[next() % (sizeof(array) / sizeof *(array))])

static uint32_t state;
static uint32_t *scratch; /* what pointers point at: itself full of plausible arguments */
static uint8_t canary[8 * PAGE];

static volatile struct {
	uint32_t made, succeeded;
} * tally;

static uint32_t next(void)
{
	state ^= state << 13;
	state ^= state >> 17;
	state ^= state << 5;
	return state;
}

static uint32_t random_argument(void)
{
	static const uint32_t edges[] = { -1,         -100,       0x7FFFFFFF,
					  0x80000000, 0xBFFFFFFF, 0xC0000000,
					  0xC0100000, 0xFFFFF000, 0x10000 };
	static const char *const paths[] = {
		"a", "b", "a/b", "d", "d/e", ".", "", "/dev/zero", "/dev/null", "/proc/self/maps"
	};

	switch (next() % 12) {
	case 0:
	case 1:
		return 0;
	case 2:
	case 3:
	case 4:
		return next() % 9;
	case 5:
		return next() % 2 ? 1u << next() % 32 : next() % 128;
	case 6:
		return next() % 2 ? PICK(edges) : next();
	case 7:
		return next() % SCRATCH_PAGES * PAGE;
	case 8:
		return (uintptr_t)scratch + next() % SCRATCH_PAGES * PAGE;
	case 9:
		return (uintptr_t)scratch + next() % (SCRATCH_PAGES * PAGE / 4) * 4;
	default:
		return (uintptr_t)PICK(paths);
	}
}

static bool is_one_of(long number, const long *numbers)
{
	while (*numbers && *numbers != number)
		numbers++;
	return *numbers != 0;
}

/* A child of these calls may share the stack or have none, so it exits without touching it. */
static long call_that_forks(long number, const uint32_t *arguments)
{
	__asm__ volatile("int $0x80; test %%eax, %%eax; jnz 1f; inc %%eax; int $0x80; 1:"
			 : "+a"(number)
			 : "b"(arguments[0]), "c"(arguments[1]), "d"(arguments[2]),
			   "D"(arguments[3])
			 : "memory");
	return number;
}

static void random_call(void)
{
	static const long forking[] = { SYS_fork, SYS_vfork, SYS_clone, 0 };
	static const long aimed[] = { SYS_kill,      SYS_tkill,           SYS_tgkill,
				      SYS_prlimit64, SYS_rt_sigqueueinfo, 0 };
	static const long ending[] = { SYS_exit, SYS_exit_group, SYS_sigreturn, SYS_rt_sigreturn,
				       0 };
	long number = (long)(next() % CALL_NUMBERS);
	uint32_t word[6];

	if (number == SYS_reboot || (is_one_of(number, ending) && next() % 16))
		return;
	for (int i = 0; i < 6; i++)
		word[i] = random_argument();
	if (is_one_of(number, aimed))
		word[0] = getpid(); /* the parent is not to be killed by a call that works */

	long result = is_one_of(number, forking) ? call_that_forks(number, word)
						 : syscall(number, word[0], word[1], word[2],
							   word[3], word[4], word[5]);
	tally->made += result >= 0 || errno != ENOSYS;
	tally->succeeded += result >= 0;
}

static void do_nothing(int number)
{
}

/* Gives the calls something to work on, and a timer that ends any wait. */
static void play_round(void)
{
	int ends[2];

	setsid();
	closefrom(0);
	int file = open("a", O_RDWR | O_CREAT, 0755);
	open(".", O_RDONLY);
	open("/dev/zero", O_RDWR);
	if (pipe(ends) != 0)
		_exit(1);
	scratch = mmap(NULL, SCRATCH_PAGES * PAGE, PROT_READ | PROT_WRITE,
		       (next() % 2 ? MAP_PRIVATE : MAP_SHARED) | MAP_ANONYMOUS, -1, 0);
	for (size_t i = 0; i < SCRATCH_PAGES * PAGE / sizeof *scratch; i++)
		scratch[i] = random_argument();
	if (ftruncate(file, 0) == 0 && write(file, scratch, 4 * PAGE) > 0)
		(void)mmap(scratch, 6 * PAGE, PROT_READ | PROT_WRITE,
			   (next() % 2 ? MAP_PRIVATE : MAP_SHARED) | MAP_FIXED, file, 0);

	for (int number = 1; number < SIGRTMIN; number++)
		if (number != SIGSEGV && number != SIGBUS && number != SIGILL && number != SIGFPE)
			sigaction(number, &(struct sigaction){ .sa_handler = do_nothing }, NULL);
	for (int i = 0; i < CALLS_A_ROUND; i++) {
		ualarm(10000, 10000);
		random_call();
	}
	_exit(0);
}

int main(int argc, char **argv)
{
	sigset_t children;

	if (argc != 3 || mkdir("/tmp/calls", 0777) != 0 || chdir("/tmp/calls") != 0)
		return 2;
	tally = mmap(TALLY_ADDRESS, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		     0);
	memset(canary, 0x5A, sizeof canary);
	sigemptyset(&children);
	sigaddset(&children, SIGCHLD);
	sigprocmask(SIG_BLOCK, &children, NULL);

	for (uint32_t seed = atoi(argv[1]), end = seed + atoi(argv[2]); seed < end; seed++) {
		printf("seed %u\n", seed);
		fflush(stdout);
		state = seed * 0x9E3779B1 | 1;
		pid_t child = fork();
		if (child == 0)
			play_round();
		sigtimedwait(&children, NULL, &(struct timespec){ PATIENCE_SECONDS, 0 });
		if (child < 0 || kill(child, SIGKILL) != 0 || waitpid(child, NULL, 0) != child)
			return 1;
		sigtimedwait(&children, NULL, &(struct timespec){ 0, 0 });
	}
	for (size_t i = 0; i < sizeof canary; i++)
		if (canary[i] != 0x5A)
			return 1;
	printf("%u calls, of which %u succeeded\n", tally->made, tally->succeeded);
	return 0;
}
