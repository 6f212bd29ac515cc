/* Clocks, sleeps and timers. Other work may make any of them late, but none early. */
#include "counted.h"

#include <linux/futex.h>
#include <semaphore.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>

#define MS 1000000LL

static volatile int rings;

static void ring(int number)
{
	rings++;
}

static long long now(clockid_t clock)
{
	struct timespec time;

	CHECK_EQ(clock_gettime(clock, &time), 0);
	return time.tv_sec * 1000 * MS + time.tv_nsec;
}

static struct timespec timespec_of(long long ns)
{
	return (struct timespec){ ns / (1000 * MS), ns % (1000 * MS) };
}

CASE(clocks_agree_and_advance)
{
	struct timeval day;
	clockid_t own;

	long long before = now(CLOCK_REALTIME) / (1000 * MS);
	CHECK_EQ(syscall(SYS_gettimeofday, &day, NULL), 0);
	CHECK(before > 1600000000 && before <= day.tv_sec &&
	      day.tv_sec <= syscall(SYS_time, 0) + 1);
	CHECK_EQ(clock_getcpuclockid(getpid(), &own), 0);
	long long cpu = now(own), uptime = now(CLOCK_MONOTONIC);
	CHECK(now(CLOCK_PROCESS_CPUTIME_ID) > cpu && now(CLOCK_MONOTONIC) > uptime);
	CHECK_ERRNO(clock_gettime(99, &(struct timespec){ 0 }), EINVAL);
}

CASE(date_can_be_set)
{
	struct timespec later = timespec_of(now(CLOCK_REALTIME) + 3600000 * MS);

	CHECK_EQ(clock_settime(CLOCK_REALTIME, &later), 0);
	CHECK(now(CLOCK_REALTIME) / (1000 * MS) >= later.tv_sec);
	CHECK_ERRNO(clock_settime(CLOCK_MONOTONIC, &later), EINVAL);
}

CASE(sleep_is_never_short)
{
	struct timespec nap = timespec_of(30 * MS);
	long long start = now(CLOCK_MONOTONIC);

	CHECK_EQ(nanosleep(&nap, NULL), 0);
	CHECK(now(CLOCK_MONOTONIC) >= start + 30 * MS);
	long long end = now(CLOCK_REALTIME) + 30 * MS;
	nap = timespec_of(end);
	CHECK_EQ(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &nap, NULL), 0);
	CHECK(now(CLOCK_REALTIME) >= end);
	CHECK_ERRNO(nanosleep(&(struct timespec){ 0, 1000 * MS }, NULL), EINVAL);
	CHECK_ERRNO(nanosleep(&(struct timespec){ -1, 0 }, NULL), EINVAL);
}

CASE(interrupted_sleep_says_what_is_left)
{
	struct timespec left;

	signal(SIGALRM, ring);
	ualarm(20000, 20000);
	CHECK_ERRNO(nanosleep(&(struct timespec){ 1000, 0 }, &left), EINTR);
	CHECK(left.tv_sec > 900 && left.tv_sec < 1000);
}

CASE(alarm_replaces_the_last_and_is_not_inherited)
{
	CHECK_EQ(alarm(1000), 0);
	JOIN(SPAWN(CHECK_EQ(alarm(0), 0)));
	CHECK(alarm(0) > 900);
	CHECK_KILLED(SIGALRM, ualarm(10000, 0); pause());
}

CASE(cpu_timers_run_only_while_the_process_does)
{
	struct itimerval setting = { .it_value.tv_usec = 100000 };

	signal(SIGVTALRM, ring);
	signal(SIGPROF, ring);
	CHECK_EQ(setitimer(ITIMER_VIRTUAL, &setting, NULL), 0);
	CHECK_EQ(setitimer(ITIMER_PROF, &setting, NULL), 0);
	CHECK_EQ(usleep(150000), 0);
	while (rings < 2)
		continue;
	CHECK(getitimer(ITIMER_PROF, &setting) == 0 && !timerisset(&setting.it_value));
}

CASE(futex_compares_and_times_out)
{
	struct timespec nap = timespec_of(10 * MS);
	int word = 1;

	CHECK_ERRNO(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 2, NULL), EAGAIN);
	CHECK_ERRNO(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 1, &nap), ETIMEDOUT);
	CHECK_EQ(syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1), 0);
}

CASE(semaphore_in_shared_memory_wakes_another_process)
{
	sem_t *semaphore = mmap(NULL, sizeof(sem_t), PROT_READ | PROT_WRITE,
				MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	CHECK_EQ(sem_init(semaphore, 1, 0), 0);
	pid_t waiter = SPAWN(CHECK_EQ(sem_wait(semaphore), 0));
	usleep(30000);
	CHECK_EQ(sem_post(semaphore), 0);
	JOIN(waiter);
}
