/* What the stress program does with memfd. */
#pragma once

#include "../../../tests/guest/stress_model.h"

static int open_memfd(void)
{
	return memfd_create("hoard", 0);
}

__attribute__((constructor)) static void offer_memfd_to_the_hog(void)
{
	open_memory_file = open_memfd;
}

/* Writes a page of a memfd and reads it through a mapping, and another the other way about. */
OPERATION(use_memfd, 3)
{
	static char buffer[PAGE];
	uint32_t tag = 1 + draw(UINT16_MAX);
	int fd = CALL(memfd_create("stress", 0));

	bytes_write(buffer, PAGE, tag);
	TRANSFER(pwrite(fd, buffer, PAGE, PAGE));
	char *memory = map(2, READ_WRITE, MAP_SHARED, fd);
	bytes_write(memory, PAGE, tag + 1);
	CALL(madvise(memory, 2 * PAGE, MADV_PAGEOUT));
	bytes_check(memory + PAGE, PAGE, tag);
	TRANSFER(pread(fd, buffer, PAGE, 0));
	bytes_check(buffer, PAGE, tag + 1);
	CHECK_EQ(munmap(memory, 2 * PAGE) | close(fd), 0);
}
