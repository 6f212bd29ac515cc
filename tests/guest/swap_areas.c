/* Two swap disks, of which hdd has the higher priority. Each case leaves them so. */
#include "pressure.h"

#include <sys/swap.h>

#define LOW  "/dev/hdc"
#define HIGH "/dev/hdd"

enum {
	LOW_PRIORITY = 1,
	HIGH_PRIORITY = 5,
	HIGH_PAGES = (8 << 20) / PAGE,
	PAGES = 300
};

/* KiB in use on a disk, or -1 if it is not swap. */
static long used_on(const char *disk)
{
	FILE *file = fopen("/proc/swaps", "r");
	char line[128];
	long used = -1;

	CHECK(file != NULL);
	while (fgets(line, sizeof(line), file)) {
		if (strncmp(line, disk, strlen(disk)) == 0) {
			char *size = strpbrk(line, "0123456789");
			strtol(size, &size, 10);
			used = strtol(size, NULL, 10);
		}
	}
	fclose(file);
	return used;
}

static void turn_on(const char *disk, int priority)
{
	CHECK_EQ(swapon(disk, SWAP_FLAG_PREFER | priority), 0);
}

static void page_out(char *memory, size_t pages)
{
	CHECK_EQ(madvise(memory, pages * PAGE, MADV_PAGEOUT), 0);
}

CASE(the_higher_priority_fills_first)
{
	long low = used_on(LOW), high = used_on(HIGH);

	page_out(filled_pages(PAGES, 1), PAGES);
	CHECK_EQ(used_on(LOW), low);
	CHECK(used_on(HIGH) >= high + PAGES * PAGE / 1024);
}

CASE(equal_priorities_take_turns)
{
	CHECK_EQ(swapoff(LOW), 0);
	turn_on(LOW, HIGH_PRIORITY);
	page_out(filled_pages(PAGES, 1), PAGES);
	CHECK(used_on(LOW) >= PAGES && used_on(HIGH) >= PAGES);
	CHECK_EQ(swapoff(LOW), 0);
	turn_on(LOW, LOW_PRIORITY);
}

CASE(swapoff_brings_private_shared_and_forked_pages_back)
{
	char *private = filled_pages(PAGES / 2, 1);
	char *shared = map_pages(PAGES / 2, MAP_SHARED, -1);

	fill(shared, PAGES / 2, 2);
	page_out(private, PAGES / 2);
	page_out(shared, PAGES / 2);
	CHECK_EQ(swapoff(LOW), 0);
	JOIN(SPAWN(CHECK_EQ(swapoff(HIGH), 0); CHECK_FILLED(private, PAGES / 2, 1)));
	CHECK_EQ(used_on(HIGH), -1);
	CHECK_FILLED(private, PAGES / 2, 1);
	CHECK_FILLED(shared, PAGES / 2, 2);
	turn_on(LOW, LOW_PRIORITY);
	turn_on(HIGH, HIGH_PRIORITY);
}

CASE(swapoff_moves_pages_to_the_other_disk_under_pressure)
{
	size_t pages = ram_pages();
	char *memory = filled_pages(pages, 3);
	pid_t hog = start_pressure();

	CHECK_EQ(swapoff(HIGH), 0);
	stop_pressure(hog);
	CHECK(used_on(LOW) > 0);
	CHECK_FILLED(memory, pages, 3);
	turn_on(HIGH, HIGH_PRIORITY);
}

CASE(swapoff_without_room_fails_and_loses_nothing)
{
	size_t pages = 2 * ram_pages();
	char *memory = filled_pages(pages, 4);

	CHECK_EQ(swapoff(HIGH), 0);
	CHECK_ERRNO(swapoff(LOW), ENOMEM);
	CHECK_FILLED(memory, pages, 4);
	turn_on(HIGH, HIGH_PRIORITY);
}

static void set_desfree(long frames)
{
	int fd = open("/proc/sys/vm/desfree", O_WRONLY);

	CHECK(dprintf(fd, "%ld\n", frames) > 0);
	close(fd);
}

/* With desfree so low it is asleep, waiting for a frame, when the last one goes. */
CASE(swapoff_without_room_does_not_wait_for_ever)
{
	size_t pages = ram_pages();
	char *memory = map_pages(pages, MAP_SHARED, -1);

	CHECK_EQ(swapoff(HIGH), 0);
	fill(memory, pages, 5);
	set_desfree(1);
	CHECK_ERRNO(swapoff(LOW), ENOMEM);
	set_desfree(pages / 16);
	CHECK_FILLED(memory, pages, 5);
	turn_on(HIGH, HIGH_PRIORITY);
}

/* It fits only if the pages that come back into memory give up their slots. */
CASE(shared_memory_may_be_larger_than_swap)
{
	size_t pages = HIGH_PAGES + ram_pages() / 4;

	CHECK_EQ(swapoff(LOW), 0);
	JOIN(SPAWN({
		char *memory = map_pages(pages, MAP_SHARED, -1);
		CHECK_EQ(madvise(memory, pages * PAGE, MADV_RANDOM),
			 0); /* all take turns in swap */
		fill(memory, pages, 6);
		fill(memory, pages, 7);
		CHECK_FILLED(memory, pages, 7);
	}));
	turn_on(LOW, LOW_PRIORITY);
}

CASE(wrong_disks_are_refused)
{
	CHECK_ERRNO(swapon(LOW, 0), EBUSY);
	CHECK_ERRNO(swapon("/dev/hda", 0), EBUSY);
	CHECK_ERRNO(swapon("/bin", 0), EINVAL);
	CHECK_ERRNO(swapon(LOW, 1 << 20), EINVAL);
	CHECK_ERRNO(swapoff("/dev/hda"), EINVAL);
	CHECK_ERRNO(swapoff("/dev/none"), ENOENT);
}
