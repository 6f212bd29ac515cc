/* Cases that tests/test_ext2.py runs one at a time, each on a disk that it prepares or inspects. */
#include "files.h"

#include <sys/statfs.h>

static char buffer[8 * PAGE];

/* Writes until the disk is full. */
static int fill_disk(void)
{
	int fd = open("/tmp/filler", O_CREAT | O_RDWR, 0644);
	off_t size = 0;

	for (ssize_t done; (done = write(fd, buffer, 5000)) > 0;)
		size += done;
	CHECK_EQ(errno, ENOSPC);
	CHECK_EQ(status_of_file(fd).st_size, size);
	return fd;
}

CASE(full_disk)
{
	char long_target[100] = "";
	int sparse = filled_file(1, 1);
	char *mapped = map_pages(2, MAP_SHARED, sparse);

	CHECK_EQ(ftruncate(sparse, 2 * PAGE), 0);
	int filler = fill_disk();
	for (int crumbs = creat("/tmp/crumbs", 0644); write(crumbs, buffer, 1024) > 0;)
		continue;

	CHECK_ERRNO(mkdir("/tmp/directory", 0755), ENOSPC);
	CHECK_ERRNO(symlink(memset(long_target, 'x', 99), "/tmp/link"), ENOSPC);
	CHECK_ERRNO(pwrite(sparse, buffer, PAGE, PAGE), ENOSPC);
	CHECK_ERRNO(pwrite(sparse, buffer, 1, 1000 * PAGE), ENOSPC);
	CHECK_KILLED(SIGBUS, mapped[PAGE] = 1);
	CHECK_EQ(status_of_file(sparse).st_size, 2 * PAGE);
	CHECK_FILLED(mapped + PAGE, 1, 0);
	fill(mapped, 1, 2); /* it has its space already */

	CHECK_EQ(ftruncate(filler, status_of_file(filler).st_size - 4 * PAGE), 0);
	fill(mapped, 2, 3);
	CHECK_EQ(fsync(sparse), 0);

	char name[32];
	int made = 0;
	do
		sprintf(name, "/tmp/empty%d", made++);
	while (mknod(name, S_IFREG | 0644, 0) == 0);
	CHECK_EQ(errno, ENOSPC);
}

/* Does anything at all to a few names that others use too. Most of it fails, and may. */
static void meddle(void)
{
	char a[16], b[16];

	sprintf(a, rand() % 3 ? "%d/%d" : "%d", rand() % 3, rand() % 3);
	sprintf(b, rand() % 3 ? "%d/%d" : "%d", rand() % 3, rand() % 3);
	int fd = open(a, O_RDWR | (rand() % 2 ? O_CREAT : 0), 0644), result;
	off_t place = rand() % (400 * 1024);
	char *mapped = mmap(NULL, PAGE, READ_WRITE, MAP_SHARED, fd, place / PAGE * PAGE);

	/* clang-format off */
	switch (rand() % 9) {
	case 0:  result = mkdir(b, 0755); break;
	case 1:  result = remove(a); break;
	case 2:  result = rename(a, b); break;
	case 3:  result = link(a, b); break;
	case 4:  result = ftruncate(fd, place); break;
	case 5:  result = fsync(fd); break;
	case 6:  result = pread(fd, mapped, PAGE, 0); break;
	default: result = pwrite(fd, buffer, rand() % sizeof buffer, place);
	}
	/* clang-format on */
	CHECK(result >= 0 || errno != EIO);
	munmap(mapped, PAGE);
	close(fd);
}

CASE(killed_at_work)
{
	enum {
		WORKERS = 4,
		KILLS = 60
	};
	pid_t hog = start_pressure(), workers[WORKERS];

	enter_new_directory();
	for (int i = 0; i < KILLS + WORKERS; i++) {
		if (i >= WORKERS)
			stop_pressure(workers[i % WORKERS]);
		if (i < KILLS)
			workers[i % WORKERS] = SPAWN(srand(i); for (;;) meddle());
		usleep(15000);
	}
	stop_pressure(hog);
}

CASE(indexed_directory)
{
	CHECK_EQ(chdir("/many"), 0);
	CHECK_TEXT("name-321", "321");
	CHECK_EQ(unlink("name-5") | rename("name-6", "renamed"), 0);
	put_text("added", "new");
}

CASE(two_files_at_once)
{
	int first = creat("/tmp/first", 0644), second = creat("/tmp/second", 0644);

	for (int page = 0; page < 1000; page++)
		CHECK(write(first, buffer, PAGE) == PAGE && write(second, buffer, PAGE) == PAGE);
}

/* A sector of /victim's second page cannot be written. */
CASE(failed_write_back)
{
	int fd = open("/victim", O_RDWR), other = creat("/tmp/other", 0644);

	CHECK_EQ(write(fd, memset(buffer, 'n', 3 * PAGE), 3 * PAGE), 3 * PAGE);
	squeeze(); /* so that it is the writer that meets the error */
	CHECK(write(other, "x", 1) == 1 && fsync(other) == 0);
	CHECK_ERRNO(fsync(fd), EIO);
}

/* A sector of /victim's second page cannot be read. */
CASE(failed_read)
{
	int fd = open("/victim", O_RDONLY);

	CHECK_EQ(read(fd, buffer, 3 * PAGE), PAGE);
	CHECK_ERRNO(read(fd, buffer, PAGE), EIO);
	CHECK_EQ(pread(fd, buffer, PAGE, 2 * PAGE), PAGE);
}

/* Makes file N, of N + 1 lines of N, durable and says so; meanwhile a child scribbles for ever. */
CASE(write_until_the_power_fails)
{
	SPAWN(for (;;) close(filled_file(600, 1)));
	for (int number = 0;; number++) {
		char name[32];
		sprintf(name, "/tmp/%d", number);
		CHECK_EQ(mkdir(name, 0755) || chdir(name), 0);
		int fd = creat("draft", 0644);
		for (int line = 0; line <= number; line++)
			dprintf(fd, "%7999d\n", number);
		CHECK_EQ(rename("draft", "kept") || fsync(fd) || close(fd), 0);
		printf("durable %d\n", number);
	}
}
