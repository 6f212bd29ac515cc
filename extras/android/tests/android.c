/* memfd_create, ashmem and ION. */
#include "android.h"
#include "../../../tests/guest/files.h"

CASE(pressure_purges_unpinned_pages_and_no_others)
{
	int fd = ashmem_create(30);
	char *memory = map_pages(30, MAP_SHARED, fd);

	for (int part = 0; part < 3; part++)
		fill(memory + part * 10 * PAGE, 10, part + 1);
	CHECK_EQ(ashmem_control(fd, ASHMEM_UNPIN, 0, 30), 0);
	CHECK(ashmem_control(fd, ASHMEM_PIN, 10, 10) >= 0);
	fill(memory + 10 * PAGE, 10, 2);
	CHECK_EQ(ashmem_control(fd, ASHMEM_GET_PIN_STATUS, 10, 10), 1);
	CHECK_EQ(ashmem_control(fd, ASHMEM_GET_PIN_STATUS, 10, 11), 0);
	squeeze();
	CHECK_EQ(ashmem_control(fd, ASHMEM_PIN, 0, 10), ASHMEM_WAS_PURGED);
	CHECK_EQ(ashmem_control(fd, ASHMEM_PIN, 0, 20), 0);
	CHECK_EQ(ashmem_control(fd, ASHMEM_PIN, 20, 0), ASHMEM_WAS_PURGED);
	CHECK_FILLED(memory, 10, 0);
	CHECK_FILLED(memory + 10 * PAGE, 10, 2);
	CHECK_FILLED(memory + 20 * PAGE, 10, 0);
}

CASE(unpinning_again_does_not_hide_a_loss)
{
	int fd = ashmem_create(4);

	CHECK_EQ(ashmem_control(fd, ASHMEM_UNPIN, 1, 2), 0);
	CHECK(ioctl(fd, ASHMEM_PURGE_ALL_CACHES) >= 0);
	CHECK_EQ(ashmem_control(fd, ASHMEM_UNPIN, 0, 4), 0);
	CHECK_EQ(ashmem_control(fd, ASHMEM_PIN, 1, 1), ASHMEM_WAS_PURGED);
}

CASE(ashmem_refuses_bad_ranges)
{
	int fd = ashmem_create(4);

	CHECK_ERRNO(ashmem_control(fd, ASHMEM_UNPIN, 3, 2), EINVAL);
	CHECK_ERRNO(ioctl(fd, ASHMEM_UNPIN, &(struct ashmem_pin){ 1, PAGE }), EINVAL);
	CHECK_ERRNO(ioctl(fd, ASHMEM_UNPIN, NOWHERE), EFAULT);
	CHECK_ERRNO(ioctl(fd, ASHMEM_SET_SIZE, PAGE), EINVAL);
	CHECK_EQ(ashmem_control(fd, ASHMEM_GET_PIN_STATUS, 0, 0), 1);
}

CASE(a_contiguous_buffer_is_zeroed_shared_and_never_paged)
{
	squeeze();
	int fd = ion_allocate(100);
	char *buffer = map_pages(100, MAP_SHARED, fd);

	CHECK_ERRNO(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, fd, 0), EINVAL);
	CHECK_ERRNO(ftruncate(fd, 0), EINVAL);
	CHECK_EQ(close(fd), 0);
	CHECK_FILLED(buffer, 100, 0);
	JOIN(SPAWN(fill(buffer, 100, 6)));
	madvise(buffer, 100 * PAGE, MADV_PAGEOUT);
	squeeze();
	CHECK_EQ(resident_pages(buffer, 100), 100);
	CHECK_FILLED(buffer, 100, 6);
}

CASE(contiguous_buffers_stop_at_a_quarter_of_memory)
{
	size_t pages = 0;

	CHECK_ERRNO(ion_allocate(0), EINVAL);
	CHECK_ERRNO(ion_allocate(ram_pages()), ENOMEM);
	while (ion_allocate(16) >= 0)
		pages += 16;
	CHECK(errno == ENOMEM && pages > ram_pages() / 5 && pages <= ram_pages() / 4);
	squeeze();
}

/* For a test that looks at RAM from outside. It says where the buffer is, and waits for a byte. */
CASE(a_contiguous_buffer_tells_its_address)
{
	uint32_t address;
	char byte;

	filled_pages(ram_pages(), 1);
	int fd = ion_allocate(70);
	fill(map_pages(70, MAP_SHARED, fd), 70, 1);
	CHECK(ioctl(fd, ION_IOC_ADDRESS, &address) == 0 && address % PAGE == 0);
	squeeze();
	printf("70 pages at %u.\n", address);
	CHECK(read(STDIN_FILENO, &byte, 1) >= 0);
}
