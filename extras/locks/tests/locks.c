/* Record locks and flock. */
#include "../../../tests/guest/files.h"

#include <sys/file.h>

static int lock(int fd, int command, short kind, off_t start, off_t length)
{
	return fcntl(fd, command,
		     &(struct flock){ .l_type = kind, .l_start = start, .l_len = length });
}

CASE(unlocking_the_middle_of_a_range_leaves_both_ends)
{
	int fd = filled_file(1, 1);
	struct flock question = { .l_type = F_RDLCK, .l_start = 15 };

	CHECK_EQ(lock(fd, F_SETLK, F_WRLCK, 0, 30) | lock(fd, F_SETLK, F_UNLCK, 10, 10), 0);
	JOIN(SPAWN({
		CHECK_ERRNO(lock(fd, F_SETLK, F_RDLCK, 9, 1), EAGAIN);
		CHECK_EQ(lock(fd, F_SETLK, F_WRLCK, 10, 10), 0);
		CHECK_EQ(fcntl(fd, F_GETLK, &question), 0);
		CHECK(question.l_start == 20 && question.l_len == 10 &&
		      question.l_pid == getppid());
	}));
}

CASE(closing_any_descriptor_lets_a_waiter_have_the_lock)
{
	int fd = filled_file(1, 1);

	CHECK_EQ(lock(fd, F_SETLK, F_RDLCK, 0, 0), 0);
	pid_t waiter = SPAWN(CHECK_EQ(lock(fd, F_SETLKW, F_WRLCK, 5, 1), 0));
	usleep(20000);
	CHECK_EQ(waitpid(waiter, NULL, WNOHANG), 0);
	close(dup(fd));
	JOIN(waiter);
}

CASE(flock_belongs_to_the_open_file)
{
	int first = open("/tmp", O_RDONLY), second = open("/tmp", O_RDONLY);

	CHECK_EQ(flock(first, LOCK_EX), 0);
	CHECK_ERRNO(flock(second, LOCK_SH | LOCK_NB), EWOULDBLOCK);
	close(first);
	CHECK_EQ(flock(second, LOCK_SH | LOCK_NB), 0);
}
