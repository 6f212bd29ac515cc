/* Descriptors, pipes, polling and the simple devices. */
#include "files.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/time.h>

static char buffer[20 * PAGE];
static int ends[2];

CASE(copies_of_a_descriptor_share_an_offset_but_not_close_on_exec)
{
	int fd = filled_file(1, 1);

	CHECK_EQ(dup3(fd, 700, O_CLOEXEC), 700);
	CHECK_EQ(fcntl(fd, F_DUPFD, 700), 701);
	CHECK(fcntl(700, F_GETFD) == FD_CLOEXEC && fcntl(701, F_GETFD) == 0);
	JOIN(SPAWN(CHECK_EQ(lseek(700, 9, SEEK_SET), 9)));
	CHECK_EQ(lseek(701, 0, SEEK_CUR), 9);
	CHECK_EQ(close(fd), 0);
	CHECK_ERRNO(close(fd), EBADF);
	CHECK_EQ(dup(700), fd);
	CHECK_ERRNO(dup2(fd, -1), EBADF);
}

CASE(a_pipe_holds_64_kib)
{
	int unread;

	CHECK_EQ(pipe2(ends, O_NONBLOCK), 0);
	CHECK_ERRNO(read(ends[0], buffer, 1), EAGAIN);
	CHECK_EQ(write(ends[1], buffer, sizeof buffer), 16 * PAGE);
	CHECK_ERRNO(write(ends[1], buffer, 1), EAGAIN);
	CHECK(ioctl(ends[0], FIONREAD, &unread) == 0 && unread == 16 * PAGE);
	CHECK_ERRNO(lseek(ends[0], 0, SEEK_SET), ESPIPE);
}

CASE(each_end_of_a_pipe_notices_when_the_other_closes)
{
	CHECK(pipe(ends) == 0 && write(ends[1], "ab", 2) == 2 && close(ends[1]) == 0);
	CHECK_ERRNO(syscall(SYS_read, ends[0], NOWHERE, 2), EFAULT);
	CHECK_EQ(read(ends[0], buffer, 9), 2);
	CHECK_EQ(read(ends[0], buffer, 9), 0);
	CHECK(pipe(ends) == 0 && close(ends[0]) == 0);
	CHECK_KILLED(SIGPIPE, CHECK(write(ends[1], "a", 1) < 0));
	signal(SIGPIPE, SIG_IGN);
	CHECK_ERRNO(write(ends[1], "a", 1), EPIPE);
}

CASE(small_writes_to_a_pipe_are_never_mixed)
{
	enum {
		WRITERS = 3,
		RECORDS = 200,
		SIZE = 3000
	};
	pid_t hog = start_pressure();
	int records = 0;

	CHECK_EQ(pipe(ends), 0);
	for (int i = 1; i <= WRITERS; i++)
		SPAWN(for (int record = 0; record < RECORDS; record++)
			      CHECK_EQ(write(ends[1], memset(buffer, i, SIZE), SIZE), SIZE));
	close(ends[1]);
	for (; read(ends[0], buffer, SIZE) == SIZE; records++)
		CHECK_EQ(memcmp(buffer, buffer + 1, SIZE - 1), 0);
	CHECK_EQ(records, WRITERS * RECORDS);
	stop_pressure(hog);
}

CASE(a_fifo_joins_two_processes)
{
	enter_new_directory();
	CHECK_EQ(mkfifo("fifo", 0600), 0);
	CHECK_ERRNO(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);
	pid_t writer = SPAWN(put_text("fifo", "hello"));
	CHECK_TEXT("fifo", "hello");
	JOIN(writer);
}

CASE(a_pipe_that_cannot_be_reported_is_not_made)
{
	int lowest = dup(0);

	close(lowest);
	CHECK_ERRNO(syscall(SYS_pipe2, NOWHERE, 0), EFAULT);
	CHECK_ERRNO(pipe2(ends, O_APPEND), EINVAL);
	CHECK_EQ(dup(0), lowest);
}

CASE(a_flood_of_full_pipes_meets_a_limit_and_leaves_memory)
{
	while (pipe2(ends, O_NONBLOCK) == 0)
		CHECK(write(ends[1], buffer, sizeof buffer) >= PAGE);
	CHECK(errno == ENFILE || errno == EMFILE);
	squeeze();
}

CASE(poll_waits_for_data_and_reports_a_hang_up)
{
	CHECK_EQ(pipe(ends), 0);
	struct pollfd entries[] = { { ends[0], POLLIN, 0 }, { -1, POLLIN, 0 }, { 99, POLLIN, 0 } };
	CHECK_EQ(poll(entries, 2, 20), 0);
	CHECK(poll(entries, 3, -1) == 1 && entries[2].revents == POLLNVAL);
	pid_t writer = SPAWN(usleep(20000); CHECK_EQ(write(ends[1], "a", 1), 1));
	CHECK(poll(entries, 2, -1) == 1 && entries[0].revents == POLLIN);
	JOIN(writer);
	close(ends[1]);
	CHECK(poll(entries, 1, 0) == 1 && entries[0].revents == (POLLIN | POLLHUP));
}

static void on_alarm(int number)
{
}

CASE(a_signal_ends_a_wait)
{
	CHECK_EQ(pipe(ends), 0);
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = on_alarm }, NULL);
	ualarm(20000, 20000);
	CHECK_ERRNO(read(ends[0], buffer, 1), EINTR);
	CHECK_ERRNO(poll(&(struct pollfd){ ends[0], POLLIN, 0 }, 1, -1), EINTR);
}

CASE(the_simple_devices_do_what_their_names_say)
{
	CHECK_EQ(write(open("/dev/null", O_WRONLY | O_TRUNC), buffer, 9), 9);
	CHECK_EQ(read(open("/dev/null", O_RDONLY), buffer, 9), 0);
	CHECK_ERRNO(write(open("/dev/full", O_WRONLY), buffer, 9), ENOSPC);
	CHECK_EQ(read(open("/dev/urandom", O_RDONLY), buffer, 2 * PAGE), 2 * PAGE);
	CHECK(memcmp(buffer, buffer + PAGE, PAGE) != 0);
	CHECK_EQ(read(open("/dev/zero", O_RDONLY), buffer, PAGE), PAGE);
	CHECK_FILLED(buffer, 1, 0);
	CHECK_FILLED(map_pages(2, MAP_SHARED, open("/dev/zero", O_RDWR)), 2, 0);
}

CASE(dev_stdin_is_whatever_descriptor_0_is)
{
	CHECK(pipe(ends) == 0 && dup2(ends[0], 0) == 0 && write(ends[1], "piped", 5) == 5);
	CHECK_TEXT("/dev/stdin", "piped");
}
