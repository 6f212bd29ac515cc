/* Memory behind a descriptor. For 6 MiB of RAM. */
#include "../../../tests/guest/files.h"

CASE(a_memfd_larger_than_memory_is_the_same_written_mapped_and_read)
{
	static char page[PAGE];
	size_t pages = ram_pages() * 3 / 2;
	int fd = memfd_create("test", 0);

	for (size_t i = 0; i < pages; i++) {
		fill(page, 1, i + 1);
		CHECK_EQ(write(fd, page, PAGE), PAGE);
	}
	CHECK_EQ(status_of_file(fd).st_size, pages * PAGE);
	JOIN(SPAWN(fill(map_pages(pages, MAP_SHARED, fd), 1, 77)));
	for (size_t i = 0; i < pages; i++) {
		CHECK_EQ(pread(fd, page, PAGE, i * PAGE), PAGE);
		CHECK_FILLED(page, 1, i ? i + 1 : 77);
	}
}

CASE(what_is_cut_from_a_memfd_does_not_come_back_from_swap)
{
	int fd = memfd_create("test", 0);

	CHECK_EQ(ftruncate(fd, 3 * PAGE), 0);
	char *memory = map_pages(3, MAP_SHARED, fd);
	memset(memory, 1, 3 * PAGE);
	force_out(memory, 3);
	CHECK_EQ(ftruncate(fd, PAGE + 10), 0);
	CHECK_KILLED(SIGBUS, memory[2 * PAGE] = 1);
	CHECK_EQ(ftruncate(fd, 3 * PAGE) | close(fd), 0);
	CHECK(memory[PAGE + 9] == 1 && memory[PAGE + 10] == 0);
	CHECK_FILLED(memory + 2 * PAGE, 1, 0);
}

CASE(memfd_refuses_bad_arguments_and_floods)
{
	CHECK_ERRNO(memfd_create("test", 0x100), EINVAL);
	CHECK_ERRNO(syscall(SYS_memfd_create, NOWHERE, 0), EFAULT);
	CHECK_ERRNO(ftruncate64(memfd_create("test", 0), 1LL << 40), EFBIG);
	CHECK_ERRNO(pwrite64(memfd_create("test", 0), "x", 1, 1LL << 32), EFBIG);
	while (memfd_create("test", 0) >= 0)
		continue;
	CHECK_EQ(errno, ENOMEM);
}
