/*
 * Linux's interface to i386 programs: its constants, and its structures byte for byte. A 64-bit
 * field is aligned to four bytes here. Call numbers stand beside the calls, in kernel/syscall/.
 */
#pragma once

#include "lib/types.h"

/* ---- Signals: signal(7), sigaction(2), sigaltstack(2) ---- */

/* clang-format off */
enum {
	SIGHUP = 1, SIGINT, SIGQUIT, SIGILL, SIGTRAP, SIGABRT, SIGBUS, SIGFPE, SIGKILL, SIGUSR1,
	SIGSEGV, SIGUSR2, SIGPIPE, SIGALRM, SIGTERM, SIGSTKFLT, SIGCHLD, SIGCONT, SIGSTOP, SIGTSTP,
	SIGTTIN, SIGTTOU, SIGURG, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGWINCH, SIGIO, SIGPWR,
	SIGSYS, SIGRTMIN, SIGRTMAX = 64
};
enum { SIG_DFL, SIG_IGN };
enum { SIG_BLOCK, SIG_UNBLOCK, SIG_SETMASK };
enum { SS_ONSTACK = 1, SS_DISABLE = 2, MINSIGSTKSZ = 2048 };

/* Why a signal was sent: siginfo's code. */
enum { SI_USER = 0, SI_KERNEL = 0x80, SI_QUEUE = -1, SI_TIMER = -2, SI_TKILL = -6 };
enum { SEGV_MAPERR = 1, SEGV_ACCERR, BUS_ADRALN = 1, BUS_ADRERR, ILL_ILLOPN = 2, TRAP_TRACE = 2 };
enum { FPE_INTDIV = 1, FPE_FLTDIV = 3, FPE_FLTOVF, FPE_FLTUND, FPE_FLTRES, FPE_FLTINV };
enum { CLD_EXITED = 1, CLD_KILLED, CLD_STOPPED = 5, CLD_CONTINUED };
/* clang-format on */

#define SA_NOCLDSTOP 0x00000001
#define SA_NOCLDWAIT 0x00000002
#define SA_SIGINFO   0x00000004
#define SA_RESTORER  0x04000000
#define SA_ONSTACK   0x08000000
#define SA_RESTART   0x10000000
#define SA_NODEFER   0x40000000
#define SA_RESETHAND 0x80000000

typedef uint64_t sigset_t; /* signal n is bit n - 1 */

struct sigaction {
	uaddr_t handler;
	uint32_t flags;
	uaddr_t restorer;
	sigset_t mask;
};

struct sigaltstack {
	uaddr_t base;
	uint32_t flags, size;
};

/* The part of a siginfo_t that is ever used. Programs see it padded with zeroes. */
#define SIGINFO_SIZE 128
struct siginfo {
	int number, error, code;
	union {
		uaddr_t address; /* a fault's */
		struct {
			int pid, uid; /* the sender's, or the child's */
			int value;    /* sigqueue's, or the child's status */
			uint32_t user_ticks, system_ticks;
		};
		struct {
			int id, overrun, value;
		} timer;
	};
};

/* What a handler finds on its stack. */
struct sigcontext {
	uint32_t gs, fs, es, ds, edi, esi, ebp, esp, ebx, edx, ecx, eax;
	uint32_t vector, error, eip, cs, eflags, esp_at_signal, ss;
	uaddr_t fpu;
	uint32_t blocked_low, cr2;
};

struct ucontext {
	uint32_t flags, link;
	struct sigaltstack stack;
	struct sigcontext registers;
	sigset_t blocked;
};

struct sigframe {
	uaddr_t return_address;
	int number;
	struct sigcontext registers;
	uint8_t unused[624];
	uint32_t blocked_high;
	uint8_t code[8];
};

struct rt_sigframe {
	uaddr_t return_address;
	int number;
	uaddr_t info_address, context_address;
	struct siginfo info;
	uint8_t info_padding[SIGINFO_SIZE - sizeof(struct siginfo)];
	struct ucontext context;
	uint8_t code[8];
};

/* ---- Time: clock_gettime(2), setitimer(2), timer_create(2) ---- */

#define USER_HZ       100 /* the unit of clock_t */
#define TIMER_ABSTIME 1

/* What clock_getcpuclockid makes of a pid. */
#define CLOCK_OF_PROCESS(pid) (-8 * (pid)-6)

/* clang-format off */
enum {
	CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID,
	CLOCK_MONOTONIC_RAW, CLOCK_REALTIME_COARSE, CLOCK_MONOTONIC_COARSE, CLOCK_BOOTTIME
};
enum { ITIMER_REAL, ITIMER_VIRTUAL, ITIMER_PROF, ITIMER_COUNT };
enum { SIGEV_SIGNAL, SIGEV_NONE };
/* clang-format on */

struct timeval {
	int32_t seconds, microseconds;
};

struct timespec32 {
	int32_t seconds, nanoseconds;
};

struct timespec64 {
	int64_t seconds;
	int32_t nanoseconds, padding;
};

struct sigevent {
	int value, number, notify;
};

/* ---- Processes: clone(2), wait(2), getrlimit(2), getrusage(2), sysinfo(2) ---- */

#define CLONE_SIGNAL_MASK    0x000000FF
#define CLONE_VM             0x00000100
#define CLONE_VFORK          0x00004000
#define CLONE_CHILD_CLEARTID 0x00200000
#define CLONE_CHILD_SETTID   0x01000000

#define WNOHANG    0x00000001
#define WSTOPPED   0x00000002
#define WEXITED    0x00000004
#define WCONTINUED 0x00000008
#define WNOWAIT    0x01000000
#define WTHREADS   0xE0000000 /* __WNOTHREAD, __WALL and __WCLONE */

/* clang-format off */
enum {
	AT_NULL, AT_PHDR = 3, AT_PHENT, AT_PHNUM, AT_PAGESZ, AT_BASE, AT_ENTRY = 9, AT_PLATFORM = 15,
	AT_CLKTCK = 17, AT_SECURE = 23, AT_RANDOM = 25, AT_EXECFN = 31
};
enum { PR_SET_NAME = 15, PR_GET_NAME };
enum { FUTEX_WAIT, FUTEX_WAKE, FUTEX_WAIT_BITSET = 9, FUTEX_WAKE_BITSET };
enum { FUTEX_PRIVATE = 128, FUTEX_CLOCK_REALTIME = 256, GRND_FLAGS = 7 };
enum { P_ALL, P_PID, P_PGID };
enum { PRIO_PROCESS, PRIO_PGRP, PRIO_USER, NICE_MIN = -20, NICE_MAX = 19 };
enum { RUSAGE_CHILDREN = -1, RUSAGE_SELF, RUSAGE_THREAD };
enum {
	RLIMIT_CPU, RLIMIT_FSIZE, RLIMIT_DATA, RLIMIT_STACK, RLIMIT_CORE, RLIMIT_RSS, RLIMIT_NPROC,
	RLIMIT_NOFILE, RLIMIT_MEMLOCK, RLIMIT_AS, RLIMIT_LOCKS, RLIMIT_SIGPENDING, RLIMIT_COUNT = 16
};
/* clang-format on */

/* reboot(2) */
#define REBOOT_MAGIC     0xFEE1DEAD
#define REBOOT_MAGIC_TOO 0x28121969
#define REBOOT_RESTART   0x01234567
#define REBOOT_HALT      0xCDEF0123
#define REBOOT_POWER_OFF 0x4321FEDC

struct utsname {
	char system[65], node[65], release[65], version[65], machine[65], domain[65];
};

#define RLIM_INFINITY UINT32_MAX

struct rlimit {
	uint32_t soft, hard;
};

struct rusage {
	struct timeval user_time, system_time;
	uint32_t max_resident_kib, unused[3], minor_faults, major_faults, swaps, unused_too[5];
	uint32_t voluntary_switches, involuntary_switches;
};

struct sysinfo {
	uint32_t uptime, loads[3];
	uint32_t total_ram, free_ram, shared_ram, buffer_ram, total_swap, free_swap;
	uint16_t processes, padding;
	uint32_t total_high, free_high, unit, reserved[2];
};

/* ---- Memory: mmap(2), mremap(2), msync(2), mlock(2), madvise(2) ---- */

#define PROT_READ      0x00000001
#define PROT_WRITE     0x00000002
#define PROT_EXEC      0x00000004
#define PROT_SEM       0x00000008
#define PROT_GROWSDOWN 0x01000000

#define MAP_SHARED          0x00000001
#define MAP_PRIVATE         0x00000002
#define MAP_SHARED_VALIDATE 0x00000003
#define MAP_TYPE            0x0000000F
#define MAP_FIXED           0x00000010
#define MAP_ANONYMOUS       0x00000020
#define MAP_GROWSDOWN       0x00000100
#define MAP_LOCKED          0x00002000
#define MAP_POPULATE        0x00008000
#define MAP_NONBLOCK        0x00010000
#define MAP_HUGETLB         0x00040000
#define MAP_FIXED_NOREPLACE 0x00100000
#define MAP_HUGE_SHIFT      26         /* the bits from here up may give log2 of the page size */
#define MAP_VALID           0x0017F973 /* what MAP_SHARED_VALIDATE lets pass */

/* clang-format off */
enum { MREMAP_MAYMOVE = 1, MREMAP_FIXED = 2 };
enum { MS_ASYNC = 1, MS_INVALIDATE = 2, MS_SYNC = 4 };
enum { MCL_CURRENT = 1, MCL_FUTURE = 2 };
enum {
	MADV_NORMAL, MADV_RANDOM, MADV_SEQUENTIAL, MADV_WILLNEED, MADV_DONTNEED, MADV_FREE = 8,
	MADV_DONTDUMP = 16, MADV_DODUMP, MADV_COLD = 20, MADV_PAGEOUT
};
/* clang-format on */

/* The first mmap had more arguments than there were registers for. */
struct mmap_arguments {
	uint32_t address, length, protection, flags;
	int descriptor;
	uint32_t offset;
};
