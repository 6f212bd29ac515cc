/* Taking a disk into use as swap, after reading the header that mkswap wrote, and out again. */
#include "mm/swap/swapon.h"

#include "lib/errno.h"
#include "lib/log.h"
#include "lib/mutex.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"
#include "mm/space/commit.h"
#include "mm/swap/swapoff.h"

#define SIGNATURE      "SWAPSPACE2"
#define PRIORITY_LABEL "priority="

/* The first page of a swap disk, version 1, as util-linux lays it out. */
struct swap_header {
	uint8_t boot_block[1024];
	uint32_t version, last_page, bad_page_count;
	uint8_t uuid[16];
	char label[16];
	uint32_t padding[117];
	uint32_t bad_pages[637];
	char unused[2];
	char signature[10];
};
_Static_assert(sizeof(struct swap_header) == PAGE_SIZE, "the signature ends the page");

static struct mutex swapon_lock;

static bool is_valid(const struct swap_header *header, const struct disk *disk)
{
	return memcmp(header->signature, SIGNATURE, sizeof(header->signature)) == 0 &&
	       header->version == 1 && header->last_page > 0 &&
	       header->last_page < disk->sectors / SECTORS_PER_PAGE &&
	       header->bad_page_count <= ARRAY_SIZE(header->bad_pages);
}

static int default_priority(const struct swap_header *header)
{
	const char *digit = header->label + strlen(PRIORITY_LABEL);
	int priority = 0;

	if (memcmp(header->label, PRIORITY_LABEL, strlen(PRIORITY_LABEL)) == 0) {
		while (digit < header->label + sizeof(header->label) && *digit >= '0' &&
		       *digit <= '9')
			priority = priority * 10 + *digit++ - '0';
		return priority;
	}
	priority = SWAP_DEFAULT_PRIORITY;
	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		if (area->disk)
			priority = MIN(priority, area->priority);
	return priority - 1;
}

static struct swap_area *area_on(const struct disk *disk)
{
	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		if (area->disk == disk)
			return area;
	return NULL;
}

static int open_area(struct disk *disk, int priority, struct swap_header *header)
{
	if (area_on(disk))
		return -EBUSY;
	if (disk->sectors < SECTORS_PER_PAGE)
		return -EINVAL;
	if (disk_transfer(disk, DISK_READ, 0, SECTORS_PER_PAGE, header) < 0)
		return -EIO;
	if (!is_valid(header, disk))
		return -EINVAL;

	struct swap_area *area = swap_add_area(disk, header->last_page + 1,
					       priority < 0 ? default_priority(header) : priority);
	if (!area)
		return -ENOMEM;
	for (uint32_t i = 0; i < header->bad_page_count; i++)
		if (header->bad_pages[i] < area->size)
			swap_retire(area->first + header->bad_pages[i]);
	if (area->size <= header->last_page)
		log_notice("swap: using %u of the %u MiB on %s", area->size / (MIB / PAGE_SIZE),
			   (header->last_page + 1) / (MIB / PAGE_SIZE), disk->name);
	log_line("swap: %u KiB on %s, priority %d", area->total * KIB_PER_PAGE, disk->name,
		 area->priority);
	return 0;
}

int swap_on(struct disk *disk, int priority)
{
	struct swap_header *header = kmalloc(sizeof(*header));

	if (!header)
		return -ENOMEM;

	int error = mutex_lock_killable(&swapon_lock);
	if (!error) {
		error = open_area(disk, priority, header);
		mutex_unlock(&swapon_lock);
	}
	kfree(header, sizeof(*header));
	return error;
}

static int close_area(struct swap_area *area)
{
	if (!commit_allows(area->total))
		return -ENOMEM;
	swap_set_closing(area, true);

	int error = swap_empty_area(area);
	if (error)
		swap_set_closing(area, false);
	else
		swap_remove_area(area);
	return error;
}

int swap_off(struct disk *disk)
{
	int error = mutex_lock_killable(&swapon_lock);

	if (error)
		return error;
	error = area_on(disk) ? close_area(area_on(disk)) : -EINVAL;
	mutex_unlock(&swapon_lock);
	return error;
}
