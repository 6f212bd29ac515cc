/*
 * What every process of the stress program has: dice, a way to show progress, children, and rules
 * for which failures are the kernel's fault. Two things are not: a passing refusal of memory, and
 * the loss of a page to a disk that cannot be read.
 */
#pragma once

#include "stress_plan.h"

enum {
	STATUS_LOST_A_PAGE = 3,
	NAP_MICROSECONDS = 10000
};

static unsigned generation; /* 0 but in a worker's descendants */
static uint64_t random_state;

/* A number below the bound, from Knuth's 64-bit linear congruential generator. */
static uint32_t draw(uint32_t bound)
{
	random_state = random_state * 6364136223846793005u + 1442695040888963407u;
	return (uint32_t)(random_state >> 32) % bound;
}

/* Counts a piece of work. The host takes a long time without a dot for a stall. */
static void show_progress(void)
{
	enum {
		PIECES_PER_DOT = 128
	};
	static unsigned pieces;

	if (options.verbose && ++pieces % PIECES_PER_DOT == 0)
		CHECK_EQ(write(STDOUT_FILENO, ".", 1), 1);
}

/* ---- Bytes. An emulator is slow at branches, so the loops are unrolled ---- */

static void bytes_write(char *memory, size_t bytes, uint32_t tag)
{
#pragma GCC unroll 16
	for (size_t word = 0; word < bytes / sizeof(uint32_t); word++)
		((volatile uint32_t *)memory)[word] = pattern(tag, word);
}

static inline void word_check(const char *memory, size_t word, uint32_t tag)
{
	uint32_t found = ((const volatile uint32_t *)memory)[word];

	if (__builtin_expect(found != pattern(tag, word), false))
		FAIL("a wrong byte: %p holds %#x, not %#x", memory + word * sizeof found, found,
		     pattern(tag, word));
}

static void bytes_check(const char *memory, size_t bytes, uint32_t tag)
{
#pragma GCC unroll 16
	for (size_t word = 0; word < bytes / sizeof(uint32_t); word++)
		word_check(memory, word, tag);
}

/* ---- Calls that fail ---- */

/* A hog may have all that can be committed, or the others all that can be kept out of swap. */
static bool is_refusal(int error)
{
	return error == ENOMEM || error == ENOSPC || error == ENFILE;
}

/* Returns if the call is worth another try. Descendants make way, or all might wait for ever. */
static void call_failed(const char *call)
{
	if (options.lossy && (errno == EIO || errno == EFAULT || is_refusal(errno)))
		_exit(STATUS_LOST_A_PAGE);
	if (!is_refusal(errno))
		FAIL("%s failed with errno %d", call, errno);
	if (generation > 0)
		_exit(0);
	usleep(NAP_MICROSECONDS);
}

/* Makes a system call that must succeed in the end. A refusal that lasts shows as a stall. */
#define CALL(call)                                                                                 \
	({                                                                                         \
		typeof(call) result;                                                               \
		while ((long)(result = (call)) == -1)                                              \
			call_failed(#call);                                                        \
		result;                                                                            \
	})

/* A read or write of one page's worth. It stops short at a page that is lost. */
#define TRANSFER(call)                                                                             \
	do {                                                                                       \
		ssize_t bytes = CALL(call);                                                        \
		if (bytes < PAGE && options.lossy)                                                 \
			_exit(STATUS_LOST_A_PAGE);                                                 \
		CHECK_EQ(bytes, PAGE);                                                             \
	} while (0)

static char *map(size_t pages, int rights, int sharing, int fd)
{
	return CALL(
		mmap(NULL, pages * PAGE, rights, sharing | (fd < 0 ? MAP_ANONYMOUS : 0), fd, 0));
}

/* The access is tried again: it may succeed or fail, but must not find other bytes. */
static void on_sigbus(int number, siginfo_t *info, void *context)
{
	enum {
		TRIES = 3
	};
	static void *address;
	static unsigned tries;

	(void)context;
	if (!options.lossy)
		FAIL("SIGBUS at %p, though every page can be read", info->si_addr);
	tries = info->si_addr == address ? tries + 1 : 1;
	address = info->si_addr;
	if (tries == TRIES)
		signal(number, SIG_DFL);
}

/* An unreadable page table ends in SIGKILL. stress.c makes sure that it was not the killer's. */
static bool lost_a_page(int status)
{
	return options.lossy &&
	       (status == STATUS_LOST_A_PAGE || status == 128 + SIGBUS || status == 128 + SIGKILL);
}

static void check_ending(const char *who, int status)
{
	if (status == 0 || lost_a_page(status))
		return;
	if (status == 128 + SIGKILL)
		FAIL("a wrong kill: %s died, though it fits into memory", who);
	FAIL("%s ended with status %d", who, status);
}

/* ---- Children ---- */

/*
 * The plan counts processes, orphans too. So a child and all its descendants hold a pipe open, and
 * its place is taken until that has closed.
 */
struct child {
	pid_t pid;    /* 0 once it has been waited for */
	int lifeline; /* 0 once its descendants have gone too */
};

static void outlive_descendants(struct child *child)
{
	char nothing;

	if (!child->lifeline)
		return;
	CHECK_EQ(read(child->lifeline, &nothing, 1), 0);
	CHECK_EQ(close(child->lifeline), 0);
	child->lifeline = 0;
}

/* Like fork. It may be refused, or fail for a page table that is lost. */
static pid_t start_child(struct child *child)
{
	int ends[2];

	outlive_descendants(child);
	if (pipe(ends) < 0) {
		call_failed("pipe");
		return -1;
	}
	pid_t pid = fork();
	CHECK(pid >= 0 || errno == EAGAIN || options.lossy || errno == ENOMEM);
	CHECK_EQ(close(ends[pid != 0]), 0);
	if (pid != 0)
		*child = (struct child){ MAX(pid, 0), ends[0] };
	return pid;
}

/* Waits for the child, or kills it wherever it has got to. */
static void end_child(struct child *child, bool by_force)
{
	if (child->pid == 0)
		return;
	if (by_force)
		CHECK_EQ(kill(child->pid, SIGKILL), 0);
	int status = status_of(child->pid);
	if (!by_force || status != 128 + SIGKILL)
		check_ending("a child", status);
	child->pid = 0;
}

static struct child children[MOST_CHILDREN];
