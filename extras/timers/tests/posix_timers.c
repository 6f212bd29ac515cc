/* POSIX timers. Run under --icount. */
#include "../../../tests/guest/counted.h"

#include <time.h>

#define MS 1000000L

CASE(posix_timer_carries_its_value_and_counts_overruns)
{
	struct sigevent event = { .sigev_signo = SIGRTMIN, .sigev_value.sival_int = 77 };
	struct itimerspec setting = { { 0, 5 * MS }, { 0, 5 * MS } };
	timer_t timer;
	sigset_t set;
	siginfo_t info;

	sigemptyset(&set);
	sigaddset(&set, SIGRTMIN);
	sigprocmask(SIG_BLOCK, &set, NULL);
	CHECK_EQ(timer_create(CLOCK_MONOTONIC, &event, &timer), 0);
	CHECK_EQ(timer_settime(timer, 0, &setting, NULL), 0);
	usleep(100000);
	CHECK_EQ(sigwaitinfo(&set, &info), SIGRTMIN);
	CHECK(info.si_code == SI_TIMER && info.si_value.sival_int == 77 && info.si_overrun >= 10);
	CHECK(timer_gettime(timer, &setting) == 0 && setting.it_interval.tv_nsec == 5 * MS);
	JOIN(SPAWN(CHECK_ERRNO(timer_gettime(timer, &setting), EINVAL)));
	CHECK_EQ(timer_delete(timer), 0);
	CHECK_ERRNO(timer_delete(timer), EINVAL);
}

CASE(timer_set_in_the_past_goes_off)
{
	struct itimerspec setting = { .it_value.tv_sec = 1 };
	timer_t timer;

	CHECK_KILLED(SIGALRM, timer_create(CLOCK_REALTIME, NULL, &timer);
		     timer_settime(timer, TIMER_ABSTIME, &setting, NULL); pause());
}
