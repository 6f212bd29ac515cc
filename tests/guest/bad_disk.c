/* What programs see of a disk with bad sectors. Each case needs its own: see test_disk_errors.py.
 */
#include "pressure.h"

#include <fcntl.h>
#include <setjmp.h>

#define PAGES 480

static sigjmp_buf lost;

static void on_bus_error(int signal)
{
	siglongjmp(lost, 1);
}

static bool is_lost(const volatile char *page)
{
	if (sigsetjmp(lost, true))
		return true;
	(void)*page;
	return false;
}

/* Every page must be either right or reported. Returns how many were reported. */
static int count_lost(const char *memory, uint32_t tag)
{
	int count = 0;

	signal(SIGBUS, on_bus_error);
	for (size_t page = 0; page < PAGES; page++) {
		const uint32_t *words = (const uint32_t *)(memory + page * PAGE);

		if (is_lost(memory + page * PAGE))
			count++;
		else
			for (size_t i = 0; i < PAGE / sizeof *words; i++)
				CHECK_EQ(words[i], pattern(tag, page * PAGE / sizeof *words + i));
	}
	return count;
}

static char *swapped_pages(int sharing, uint32_t tag)
{
	char *memory = map_pages(PAGES, sharing, -1);

	fill(memory, PAGES, tag);
	CHECK_EQ(madvise(memory, PAGES * PAGE, MADV_PAGEOUT), 0);
	return memory;
}

/* Both processes have their pages in swap at the same time. One has shared memory. */
CASE(two_swap)
{
	pid_t child = SPAWN(char *memory = swapped_pages(MAP_PRIVATE, 1); raise(SIGSTOP);
			    _exit(count_lost(memory, 1)));

	CHECK_EQ(waitpid(child, NULL, WUNTRACED), child);

	int own = count_lost(swapped_pages(MAP_SHARED, 2), 2);
	kill(child, SIGCONT);
	printf("lost %d and %d\n", own, status_of(child));
}

CASE(read_file)
{
	int fd = open("/victim", O_RDONLY);
	const char *mapped = mmap(NULL, 3 * PAGE, PROT_READ, MAP_PRIVATE, fd, 0);
	char byte;

	CHECK_ERRNO(pread(fd, &byte, 1, PAGE), EIO);
	CHECK_KILLED(SIGBUS, is_lost(mapped + PAGE));
	CHECK(mapped[0] == 'x' && mapped[2 * PAGE] == 'x');
}

CASE(write_file)
{
	int fd = open("/victim", O_RDWR);

	CHECK_EQ(pwrite(fd, "y", 1, 0), 1);
	CHECK_EQ(fsync(fd), 0);
	CHECK_EQ(pwrite(fd, "y", 1, PAGE), 1);
	CHECK_ERRNO(fsync(fd), EIO);
}
