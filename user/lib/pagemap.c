/* Reads /proc/self/pagemap, which has eight bytes for each page. */
#include "user/lib/pagemap.h"

#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define PRESENT (1ull << 63)

uint32_t pagemap_frame(const volatile void *address)
{
	int file = open("/proc/self/pagemap", O_RDONLY);
	uint64_t record = 0;
	off_t offset = (off_t)((uintptr_t)address / getpagesize()) * (off_t)sizeof record;

	if (file < 0 || pread(file, &record, sizeof record, offset) != sizeof record)
		err(EXIT_FAILURE, "/proc/self/pagemap");
	close(file);
	return record & PRESENT ? (uint32_t)record : 0;
}
