/* Permissions, owners and times. */
#include "../../../tests/guest/files.h"

CASE(permissions_owners_and_times_are_kept)
{
	enter_new_directory();
	put_text("a", "");
	CHECK_ERRNO(access("a", X_OK), EACCES);
	CHECK_EQ(chown("a", 100000, -1) || chmod("a", 0751) || access("a", X_OK), 0);
	CHECK_EQ(utimensat(AT_FDCWD, "a", (struct timespec[]){ { 5, 0 }, { 7, 0 } }, 0), 0);
	CHECK_EQ(utimensat(AT_FDCWD, "a", (struct timespec[]){ { 9, 0 }, { 0, UTIME_OMIT } }, 0),
		 0);
	struct stat status = status_at("a");
	CHECK(status.st_uid == 100000 && status.st_mode == (S_IFREG | 0751));
	CHECK(status.st_atime == 9 && status.st_mtime == 7);
	put_text("a", "changed");
	CHECK(status_at("a").st_mtime > 7);
}
