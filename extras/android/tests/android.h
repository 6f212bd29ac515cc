/* Short ways to use /dev/ashmem and /dev/ion. */
#pragma once

#include "../../../tests/guest/pressure.h"

#include "../android.h"

#include <sys/ioctl.h>

static inline int ashmem_create(size_t pages)
{
	int fd = open("/dev/ashmem", O_RDWR);

	CHECK_EQ(ioctl(fd, ASHMEM_SET_SIZE, pages * PAGE), 0);
	return fd;
}

static inline int ashmem_control(int fd, unsigned long request, size_t first, size_t pages)
{
	return ioctl(fd, request, &(struct ashmem_pin){ first * PAGE, pages * PAGE });
}

/* Returns the buffer's descriptor, or -1. */
static inline int ion_allocate(size_t pages)
{
	struct ion_allocation allocation = { .length = pages * PAGE, .heap_mask = 1 };
	int device = open("/dev/ion", O_RDWR);
	int result = ioctl(device, ION_IOC_ALLOC, &allocation);

	CHECK_EQ(close(device), 0);
	return result < 0 ? -1 : (int)allocation.fd;
}
