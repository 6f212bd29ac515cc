/* select. */
#include "../../../tests/guest/files.h"

#include <sys/select.h>

CASE(select_tells_reading_from_writing)
{
	struct timeval patience = { 0, 20000 };
	fd_set in, out;
	int ends[2];

	CHECK_EQ(pipe(ends), 0);
	FD_ZERO(&in);
	FD_ZERO(&out);
	FD_SET(ends[0], &in);
	FD_SET(ends[1], &out);
	CHECK_EQ(select(ends[1] + 1, &in, &out, NULL, NULL), 1);
	CHECK(!FD_ISSET(ends[0], &in) && FD_ISSET(ends[1], &out));
	FD_SET(ends[0], &in);
	CHECK_EQ(select(ends[1] + 1, &in, NULL, NULL, &patience), 0);
	CHECK_EQ(patience.tv_usec, 0);
	close(ends[1]);
	CHECK_ERRNO(select(ends[1] + 1, NULL, &out, NULL, NULL), EBADF);
}
