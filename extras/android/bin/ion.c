/*
 * A buffer for a device. This fills memory first, so that free frames are scarce and scattered;
 * then gets a contiguous buffer all the same; then pages heavily, and finds the buffer untouched.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "extras/android/android.h"
#include "user/lib/arena.h"
#include "user/lib/argument.h"

enum {
	BUFFER_MAX_KIB = 4096,
	MARK = 0x5A
};

static void sweep(struct arena *arena)
{
	for (uint32_t page = 0; page < arena->pages; page++)
		arena_visit(arena, page, true);
}

/* Reads a byte of every page, and returns how many faults that took. */
static long faults_to_check(const volatile char *buffer, size_t bytes)
{
	struct rusage before, after;

	getrusage(RUSAGE_SELF, &before);
	for (size_t at = 0; at < bytes; at += PAGE_BYTES)
		if (buffer[at] != MARK)
			errx(EXIT_FAILURE, "byte %zu of the buffer is wrong", at);
	getrusage(RUSAGE_SELF, &after);
	return after.ru_majflt - before.ru_majflt;
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 2, "ion [BUFFER_KIB [OTHER_MIB]]");
	size_t bytes = argument_next(&argv, "BUFFER_KIB", 1024, BUFFER_MAX_KIB) * 1024;
	struct arena other = arena_create(argument_next(&argv, "OTHER_MIB", 20, ARENA_MAX_MIB));
	struct ion_allocation allocation = { .length = bytes, .heap_mask = 1 };
	uint32_t address;

	sweep(&other);
	if (ioctl(open("/dev/ion", O_RDWR), ION_IOC_ALLOC, &allocation) < 0 ||
	    ioctl((int)allocation.fd, ION_IOC_ADDRESS, &address) < 0)
		err(EXIT_FAILURE, "no buffer of %zu KiB", bytes / 1024);
	char *buffer = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, (int)allocation.fd, 0);
	if (buffer == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	memset(buffer, MARK, bytes);
	printf("the buffer is at %p, and in RAM from %#x to %#zx\n", buffer, address,
	       address + bytes);

	sweep(&other);
	printf("after paging %u MiB, reading it took %ld major faults\n",
	       other.pages / PAGES_PER_MIB, faults_to_check(buffer, bytes));
	return 0;
}
