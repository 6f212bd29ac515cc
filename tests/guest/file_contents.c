/* Reading, writing and resizing files. What a case leaves in /tmp is there for e2fsck to check. */
#define _FILE_OFFSET_BITS 64
#include "files.h"

#include <sys/sendfile.h>
#include <sys/statfs.h>
#include <sys/uio.h>

static char buffer[16 * PAGE];

static int new_file(void)
{
	char path[] = "/tmp/keptXXXXXX";
	int fd = mkstemp(path);

	CHECK(fd >= 0);
	return fd;
}

static long free_blocks(void)
{
	struct statfs volume;

	CHECK_EQ(statfs("/tmp", &volume), 0);
	return volume.f_bfree;
}

CASE(a_file_twice_the_size_of_memory_is_written_and_overwritten)
{
	size_t chunk = sizeof buffer / PAGE, chunks = 2 * ram_pages() / chunk;
	int fd = new_file();

	for (uint32_t round = 1; round <= 2; round++) {
		for (size_t i = 0; i < chunks; i++) {
			fill(buffer, chunk, round * chunks + i);
			CHECK_EQ(pwrite(fd, buffer, sizeof buffer, i * sizeof buffer),
				 sizeof buffer);
		}
	}
	for (size_t i = 0; i < chunks; i++) {
		CHECK_EQ(read(fd, buffer, sizeof buffer), sizeof buffer);
		CHECK_FILLED(buffer, chunk, 2 * chunks + i);
	}
	CHECK_EQ(read(fd, buffer, 1), 0);
	CHECK_EQ(ftruncate(fd, 100), 0);
}

CASE(holes_read_as_zeroes_at_every_depth_of_the_tree)
{
	static const off_t places[] = { 5000, 200000, 30000000, 5000000000 };
	int fd = new_file();

	for (size_t i = 0; i < 4; i++)
		CHECK_EQ(pwrite(fd, "mark", 4, places[i]), 4);
	CHECK(status_of_file(fd).st_blocks < 100);
	CHECK_EQ(fsync(fd), 0);
	squeeze();
	for (size_t i = 4; i-- > 0;) {
		CHECK_EQ(pread(fd, buffer, 2 * PAGE, places[i] - PAGE), PAGE + 4);
		CHECK_FILLED(buffer, 1, 0);
		CHECK_EQ(memcmp(buffer + PAGE, "mark", 4), 0);
		CHECK_EQ(ftruncate(fd, i ? places[i - 1] + 4 : 0), 0);
	}
	CHECK_EQ(status_of_file(fd).st_blocks, 0);
	CHECK_EQ(pwrite(fd, "left for e2fsck", 15, places[3]), 15);
	CHECK_ERRNO(pwrite(fd, "x", 1, 1LL << 60), EFBIG);
	CHECK_EQ(lseek(fd, 0, SEEK_END), places[3] + 15);
}

CASE(random_writes_stores_and_truncations_match_a_model)
{
	enum {
		SIZE = 80 * PAGE,
		STEPS = 600
	};
	static char model[SIZE], seen[SIZE];
	int fd = new_file();
	char *mapped = map_pages(SIZE / PAGE, MAP_SHARED, fd);
	size_t size = 0;

	srand(1);
	for (int step = 1; step <= STEPS; step++) {
		size_t at = rand() % SIZE, length = 1 + rand() % (3 * PAGE), choice = rand() % 8;
		length = length < SIZE - at ? length : SIZE - at;
		if (choice == 0) {
			CHECK_EQ(ftruncate(fd, size = at), 0);
			memset(model + at, 0, SIZE - at);
		} else if (choice < 3 && at + length <= size) {
			memset(model + at, step, length);
			memset(mapped + at, step, length);
		} else {
			CHECK_EQ(pwrite(fd, memset(model + at, step, length), length, at), length);
			size = at + length > size ? at + length : size;
		}
		if (step % 30)
			continue;
		CHECK_EQ(memcmp(mapped, model, size), 0);
		CHECK_EQ(madvise(mapped, SIZE, MADV_PAGEOUT), 0);
		CHECK_EQ(pread(fd, seen, SIZE, 0), size);
		CHECK_EQ(memcmp(seen, model, size), 0);
	}
}

CASE(a_mapping_can_store_into_what_its_last_page_gains)
{
	int fd = new_file();
	char *mapped = map_pages(1, MAP_SHARED, fd);

	CHECK_EQ(ftruncate(fd, 10), 0);
	mapped[0] = 1;
	CHECK_EQ(ftruncate(fd, PAGE), 0);
	fill(mapped, 1, 9);
	force_out(mapped, 1);
	CHECK_FILLED(mapped, 1, 9);
}

CASE(an_unlinked_file_keeps_its_space_until_it_is_unmapped)
{
	long before = free_blocks();
	int fd = filled_file(50, 3);
	char *mapped = map_pages(50, MAP_SHARED, fd);

	CHECK_EQ(close(fd), 0);
	force_out(mapped, 50);
	CHECK_FILLED(mapped, 50, 3);
	CHECK(free_blocks() <= before - 50);
	CHECK_EQ(munmap(mapped, 50 * PAGE), 0);
	CHECK_EQ(free_blocks(), before);
}

static void check_writes_are_not_mixed(int flags)
{
	enum {
		WRITERS = 3,
		RECORDS = 40,
		PAGES = 2
	};
	pid_t writers[WRITERS];
	int fd = new_file();

	CHECK_EQ(fcntl(fd, F_SETFL, flags), 0);
	for (int i = 0; i < WRITERS; i++)
		writers[i] = SPAWN(for (int record = 0; record < RECORDS; record++) {
			char *pages = filled_pages(PAGES, i + 1);
			CHECK_EQ(madvise(pages, PAGES * PAGE, MADV_PAGEOUT), 0);
			CHECK_EQ(write(fd, pages, PAGES * PAGE), PAGES * PAGE);
		});
	for (int i = 0; i < WRITERS; i++)
		JOIN(writers[i]);
	for (int record = 0; record < WRITERS * RECORDS; record++) {
		CHECK_EQ(pread(fd, buffer, PAGES * PAGE, record * PAGES * PAGE), PAGES * PAGE);
		uint32_t tag = 1;
		while (tag < WRITERS && *(uint32_t *)buffer != pattern(tag, 0))
			tag++;
		CHECK_FILLED(buffer, PAGES, tag);
	}
}

CASE(appends_from_several_processes_are_never_mixed)
{
	check_writes_are_not_mixed(O_APPEND);
}

CASE(processes_that_share_an_offset_never_overwrite_each_other)
{
	check_writes_are_not_mixed(0);
}

CASE(vectors_gather_and_scatter)
{
	char first[3] = "", second[9] = "";
	struct iovec out[] = { { "ab", 2 }, { NULL, 0 }, { "cdef", 4 } };
	struct iovec in[] = { { first, 2 }, { second, 8 } };
	int fd = new_file();

	CHECK_EQ(writev(fd, out, 3), 6);
	CHECK_EQ(preadv(fd, in, 2, 1), 5);
	CHECK(strcmp(first, "bc") == 0 && strcmp(second, "def") == 0);
	CHECK_EQ(lseek(fd, 0, SEEK_CUR), 6);
}

CASE(sendfile_copies_from_where_it_is_told)
{
	int from = filled_file(3, 4), to = new_file();
	off_t offset = 100;

	CHECK_EQ(sendfile(to, from, NULL, 100), 100);
	CHECK_EQ(sendfile(to, from, &offset, 9 * PAGE), 3 * PAGE - 100);
	CHECK(offset == 3 * PAGE && lseek(from, 0, SEEK_CUR) == 100);
	CHECK_FILLED(map_pages(3, MAP_PRIVATE, to), 3, 4);
}

CASE(a_bad_argument_changes_no_byte)
{
	int fd = filled_file(2, 5);
	char *mapped = map_pages(2, MAP_SHARED, fd);
	long before = free_blocks();

	force_out(mapped, 2);
	CHECK_ERRNO(syscall(SYS_write, fd, NOWHERE, PAGE), EFAULT);
	CHECK_ERRNO(syscall(SYS_pwrite64, fd, NOWHERE, PAGE, 100 * PAGE, 0), EFAULT);
	CHECK_ERRNO(syscall(SYS_read, fd, NOWHERE, PAGE), EFAULT);
	CHECK_ERRNO(syscall(SYS_writev, fd, NOWHERE, 2), EFAULT);
	CHECK_ERRNO(syscall(SYS_writev, fd, buffer, 5000), EINVAL);
	CHECK_ERRNO(pwrite(fd, buffer, 1, -1), EINVAL);
	CHECK_ERRNO(ftruncate(fd, -1), EINVAL);
	CHECK_ERRNO(lseek(fd, -1, SEEK_SET), EINVAL);
	CHECK_ERRNO(write(open("/tmp", O_RDONLY), "x", 1), EBADF);
	CHECK(lseek(fd, 0, SEEK_CUR) == 0 && status_of_file(fd).st_size == 2 * PAGE);
	CHECK_EQ(free_blocks(), before);
	CHECK_FILLED(mapped, 2, 5);
}

CASE(a_file_stops_at_the_limit_on_its_size)
{
	int fd = new_file();

	CHECK_EQ(setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 100, 100 }), 0);
	CHECK_EQ(write(fd, buffer, 150), 100);
	CHECK_KILLED(SIGXFSZ, CHECK(write(fd, buffer, 1) < 0));
}
