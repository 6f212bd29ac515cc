/* illegal KIND: prints an address, and then makes an access to it that must be fatal. */
#define CHECK_WITHOUT_MAIN
#include "pressure.h"

static volatile char *announce(const void *address)
{
	dprintf(STDOUT_FILENO, "%#010x\n", (uintptr_t)address);
	return (volatile char *)address;
}

static char *unmapped_page(void)
{
	char *page = filled_pages(1, 1);

	CHECK_EQ(munmap(page, PAGE), 0);
	return page;
}

/* Tries to map the last page below 64 KiB, to show that even asking does not make it usable. */
static char *low_page(void)
{
	char *page = (char *)(64 * 1024 - PAGE);

	CHECK(mmap(page, PAGE, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != page);
	CHECK(mremap(filled_pages(1, 1), PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, page) != page);
	CHECK(mmap(page, PAGE, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != page);
	return page;
}

static int recurse(const volatile char *caller)
{
	volatile char frame[PAGE] = { *caller };

	return frame[0] ? 0 : recurse(frame) + frame[1];
}

int main(int argc, char **argv)
{
	const char *kind = argc == 2 ? argv[1] : "";

	if (strcmp(kind, "null") == 0)
		return *announce((char *)16);
	if (strcmp(kind, "low") == 0)
		return *announce(low_page());
	if (strcmp(kind, "kernel") == 0)
		return *announce((char *)0xc0100000);
	if (strcmp(kind, "unmapped") == 0)
		*announce(unmapped_page()) = 1;
	if (strcmp(kind, "text") == 0)
		*announce(main) = 1;
	if (strcmp(kind, "jump") == 0)
		((void (*)(void))announce(unmapped_page()))();
	if (strcmp(kind, "past-end") == 0)
		return *announce(map_pages(2, MAP_SHARED, filled_file(1, 1)) + PAGE);
	if (strcmp(kind, "stack") == 0)
		return recurse("");
	return 0;
}
