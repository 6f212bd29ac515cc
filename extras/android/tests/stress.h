/* What the stress program does with ashmem and ION. */
#pragma once

#include "../../../tests/guest/stress_model.h"
#include "android.h"

__attribute__((constructor)) static void plan_for_ashmem(void)
{
	extra_needs.kept += 10; /* eight pages, and the kernel's records of them */
}

/* Each process leaves a few pages unpinned. Each must keep its contents unless it is told so. */
OPERATION(use_ashmem, 10)
{
	enum {
		PAGES = 8
	};
	static struct {
		pid_t owner;
		int fd;
		uint32_t tags[PAGES];
	} cache;
	size_t page = draw(PAGES);

	if (cache.owner != getpid()) {
		cache = (typeof(cache)){ .owner = getpid() };
		cache.fd = CALL(open("/dev/ashmem", O_RDWR));
		CALL(ioctl(cache.fd, ASHMEM_SET_SIZE, PAGES * PAGE));
	}
	char *memory = map(PAGES, READ_WRITE, MAP_SHARED, cache.fd);
	int purged = CALL(ashmem_control(cache.fd, ASHMEM_PIN, page, 1));
	bytes_check(memory + page * PAGE, PAGE, purged ? 0 : cache.tags[page]);
	bytes_write(memory + page * PAGE, PAGE, cache.tags[page] = draw(UINT16_MAX));
	if (draw(2))
		CALL(ashmem_control(cache.fd, ASHMEM_UNPIN, page, 1));
	CALL(munmap(memory, PAGES * PAGE)); /* it may lie in one of the arena's holes */
}

/* Finding contiguous frames moves other processes' pages, and may fail. */
OPERATION(use_contiguous_buffer, 2)
{
	size_t pages = 1 + draw(LARGEST_PASSING);
	int fd = ion_allocate(pages);

	if (fd < 0) {
		if (errno != ENOMEM)
			call_failed("ion_allocate");
		return;
	}
	char *buffer = map(pages, READ_WRITE, MAP_SHARED, fd);
	bytes_check(buffer, pages * PAGE, 0);
	bytes_write(buffer, pages * PAGE, 1);
	CHECK_EQ(close(fd) | munmap(buffer, pages * PAGE), 0);
}
