/*
 * A cache that gives way. This fills one, a MiB to an item, and unpins it; then needs memory for
 * something else; then asks which items are left. The oldest were dropped, and none went to swap.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "extras/android/android.h"
#include "user/lib/arena.h"
#include "user/lib/argument.h"

enum {
	ITEM_BYTES = PAGES_PER_MIB * PAGE_BYTES,
	ITEMS_MAX = 100
};

static int control(int fd, unsigned long request, int item)
{
	int result = ioctl(fd, request, &(struct ashmem_pin){ item * ITEM_BYTES, ITEM_BYTES });

	if (result < 0)
		err(EXIT_FAILURE, "item %d", item);
	return result;
}

int main(int argc, char **argv)
{
	argument_limit(argc, argv, 2, "ashmem [CACHE_MIB [OTHER_MIB]]");
	int items = argument_next(&argv, "CACHE_MIB", 8, ITEMS_MAX);
	struct arena other = arena_create(argument_next(&argv, "OTHER_MIB", 10, ARENA_MAX_MIB));

	int fd = open("/dev/ashmem", O_RDWR);
	if (fd < 0 || ioctl(fd, ASHMEM_SET_SIZE, items * ITEM_BYTES) < 0)
		err(EXIT_FAILURE, "/dev/ashmem");
	char(*cache)[ITEM_BYTES] =
		mmap(NULL, items * ITEM_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (cache == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	for (int item = 0; item < items; item++) {
		memset(cache[item], item + 1, ITEM_BYTES);
		control(fd, ASHMEM_UNPIN, item);
	}

	for (uint32_t page = 0; page < other.pages; page++)
		arena_visit(&other, page, true);

	for (int item = 0; item < items; item++) {
		bool purged = control(fd, ASHMEM_PIN, item) == ASHMEM_WAS_PURGED;
		if (!purged && (cache[item][0] != item + 1 ||
				memcmp(cache[item], cache[item] + 1, ITEM_BYTES - 1) != 0))
			errx(EXIT_FAILURE, "item %d was lost without a word", item);
		printf("item %d: %s\n", item, purged ? "purged" : "kept");
	}
	return 0;
}
