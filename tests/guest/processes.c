/* fork, vfork, exit and wait; groups and sessions; usage, limits and priorities. */
#include "pressure.h"

#include <pthread.h>
#include <sched.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/syscall.h>
#include <sys/times.h>
#include <sys/utsname.h>
#include <time.h>

#define BAD_POINTER ((void *)0x1000)

static void end(pid_t child)
{
	CHECK_EQ(kill(child, SIGKILL), 0);
	CHECK_EQ(status_of(child), 128 + SIGKILL);
}

CASE(child_knows_itself_and_its_parent)
{
	pid_t parent = getpid();

	JOIN(SPAWN(CHECK_EQ(getppid(), parent); CHECK(getpid() != parent);
		   CHECK_EQ(gettid(), getpid())));
	CHECK_KILLED(SIGABRT, abort());
}

CASE(exit_status_keeps_its_low_byte)
{
	CHECK_EQ(status_of(SPAWN(_exit(0x1234))), 0x34);
}

CASE(wait_reports_no_child_and_no_news)
{
	CHECK_ERRNO(wait(NULL), ECHILD);
	pid_t child = SPAWN(pause());
	CHECK_EQ(waitpid(-1, NULL, WNOHANG), 0);
	CHECK_ERRNO(waitpid(getpid(), NULL, 0), ECHILD);
	CHECK_ERRNO(waitpid(child, NULL, 0x100), EINVAL);
	end(child);
}

CASE(bad_pointer_to_wait_keeps_the_zombie)
{
	pid_t child = SPAWN(_exit(7));

	CHECK_ERRNO(waitpid(child, BAD_POINTER, 0), EFAULT);
	CHECK_EQ(status_of(child), 7);
}

CASE(waitid_can_look_without_collecting)
{
	pid_t child = SPAWN(_exit(9));
	siginfo_t info;

	CHECK_EQ(waitid(P_PID, child, &info, WEXITED | WNOWAIT), 0);
	CHECK(info.si_pid == child && info.si_code == CLD_EXITED && info.si_status == 9);
	CHECK_EQ(kill(child, 0), 0);
	CHECK_EQ(waitid(P_ALL, 0, &info, WEXITED), 0);
	CHECK_ERRNO(kill(child, 0), ESRCH);
}

CASE(ignoring_sigchld_leaves_no_zombie)
{
	signal(SIGCHLD, SIG_IGN);
	pid_t child = SPAWN();
	CHECK_ERRNO(wait(NULL), ECHILD);
	CHECK_ERRNO(kill(child, 0), ESRCH);
}

CASE(orphan_goes_to_init)
{
	int ends[2];
	char done;

	CHECK_EQ(pipe(ends), 0);
	JOIN(SPAWN(SPAWN(while (getppid() != 1) sched_yield(); write(ends[1], "x", 1))));
	CHECK_EQ(read(ends[0], &done, 1), 1);
}

CASE(vfork_shares_memory_until_the_child_exits)
{
	static volatile int shared;
	pid_t child = vfork();

	if (child == 0) {
		usleep(20000);
		shared = 42;
		_exit(0);
	}
	CHECK_EQ(shared, 42);
	JOIN(child);
}

CASE(vfork_child_outlives_its_killed_parent)
{
	int ends[2];
	char done;

	CHECK_EQ(pipe(ends), 0);
	CHECK_KILLED(
		SIGKILL, char *memory = filled_pages(64, 5); if (vfork() == 0) {
			kill(getppid(), SIGKILL);
			while (getppid() != 1)
				sched_yield();
			squeeze();
			CHECK_FILLED(memory, 64, 5);
			write(ends[1], "x", 1);
			_exit(0);
		});
	close(ends[1]);
	CHECK_EQ(read(ends[0], &done, 1), 1);
}

CASE(posix_spawn_runs_a_program_or_says_why_not)
{
	char *words[] = { "sh", "-c", "exit 3", NULL };
	pid_t child;

	CHECK_EQ(posix_spawn(&child, "/bin/sh", NULL, NULL, words, environ), 0);
	CHECK_EQ(status_of(child), 3);
	CHECK_EQ(posix_spawn(&child, "/bin/absent", NULL, NULL, words, environ), ENOENT);
	CHECK_EQ(system("exit 4"), 4 << 8);
}

static void *idle(void *nothing)
{
	return nothing;
}

CASE(threads_are_refused)
{
	pthread_t thread;

	CHECK_EQ(pthread_create(&thread, NULL, idle, NULL), ENOSYS);
}

CASE(group_is_signalled_and_awaited_together)
{
	pid_t leader = SPAWN(pause()), member = SPAWN(pause()), outsider = SPAWN(pause());

	CHECK_ERRNO(setpgid(member, leader), EPERM);
	CHECK_EQ(setpgid(leader, 0), 0);
	CHECK_EQ(setpgid(member, leader), 0);
	CHECK_EQ(getpgid(member), leader);
	CHECK_EQ(kill(-leader, SIGTERM), 0);
	CHECK_EQ(waitpid(-leader, NULL, 0) + waitpid(-leader, NULL, 0), leader + member);
	CHECK_ERRNO(waitpid(-leader, NULL, 0), ECHILD);
	end(outsider);
}

CASE(session_is_founded_once)
{
	CHECK_EQ(setsid(), getpid());
	CHECK(getsid(0) == getpid() && getpgrp() == getpid());
	CHECK_ERRNO(setsid(), EPERM);
	CHECK_ERRNO(setpgid(0, 0), EPERM);
}

CASE(stopped_job_is_hung_up_on_when_its_shell_exits)
{
	int ends[2];
	char byte;

	CHECK_EQ(pipe(ends), 0);
	JOIN(SPAWN(setsid(); pid_t job = SPAWN(setpgid(0, 0); raise(SIGTSTP); pause());
		   CHECK_EQ(waitpid(job, NULL, WUNTRACED), job)));
	close(ends[1]);
	CHECK_EQ(read(ends[0], &byte, 1), 0);
}

CASE(usage_of_children_is_summed)
{
	struct rusage child, children;
	struct tms spent;

	pid_t pid = SPAWN(filled_pages(300, 1); while (clock() < CLOCKS_PER_SEC / 20) continue);
	CHECK_EQ(wait4(pid, NULL, 0, &child), pid);
	CHECK(child.ru_minflt > 0 && child.ru_maxrss >= 1000);
	CHECK_EQ(getrusage(RUSAGE_CHILDREN, &children), 0);
	CHECK_EQ(children.ru_minflt, child.ru_minflt);
	times(&spent);
	CHECK(spent.tms_cutime + spent.tms_cstime >= 4);
}

CASE(limits_are_checked_and_inherited)
{
	struct rlimit limit;

	CHECK_ERRNO(setrlimit(RLIMIT_STACK, &(struct rlimit){ 2 << 20, 1 << 20 }), EINVAL);
	CHECK_ERRNO(getrlimit(99, &limit), EINVAL);
	CHECK_EQ(setrlimit(RLIMIT_STACK, &(struct rlimit){ 1 << 20, RLIM_INFINITY }), 0);
	JOIN(SPAWN(getrlimit(RLIMIT_STACK, &limit);
		   CHECK(limit.rlim_cur == 1 << 20 && limit.rlim_max == RLIM_INFINITY)));
}

CASE(cpu_limit_ends_a_loop)
{
	CHECK_KILLED(SIGXCPU, setrlimit(RLIMIT_CPU, &(struct rlimit){ 1, 2 }); for (;;));
}

CASE(nice_is_clamped_and_inherited)
{
	CHECK_EQ(nice(5), 5);
	JOIN(SPAWN(CHECK_EQ(getpriority(PRIO_PROCESS, 0), 5)));
	CHECK_EQ(setpriority(PRIO_PROCESS, 0, 100), 0);
	CHECK_EQ(getpriority(PRIO_PROCESS, getpid()), 19);
	CHECK_ERRNO(setpriority(PRIO_PROCESS, 32000, 0), ESRCH);
}

CASE(name_is_cut_to_fifteen_bytes)
{
	char name[16];

	CHECK_EQ(prctl(PR_SET_NAME, "a rather long process name"), 0);
	CHECK_ERRNO(prctl(PR_SET_NAME, BAD_POINTER), EFAULT);
	CHECK_EQ(prctl(PR_GET_NAME, name), 0);
	CHECK(strcmp(name, "a rather long p") == 0);
}

CASE(machine_describes_itself)
{
	struct utsname name;
	uint32_t first[300], second[300];

	CHECK(uname(&name) == 0 && strcmp(name.machine, "i686") == 0);
	CHECK(getuid() == 0 && getegid() == 0);
	CHECK_EQ(getrandom(first, sizeof first, 0), sizeof first);
	CHECK_EQ(getrandom(second, sizeof second, 0), sizeof second);
	CHECK(memcmp(first + 296, second + 296, 16) != 0);
	CHECK_ERRNO(syscall(480), ENOSYS);
	CHECK_ERRNO(syscall(-7), ENOSYS);
}
