/*
 * What the file system needs of the rest of the kernel, for running it on the host: a disk in
 * memory that answers at once, and a page cache that keeps only held and dirty pages.
 */
#pragma once

#include <sanitizer/asan_interface.h>
#include <string.h>

#include "kernel/cpu/usercopy.h"
#include "kernel/fs/file.h"
#include "kernel/fs/path.h"
#include "kernel/hooks.h"
#include "kernel/process/process.h"
#include "lib/errno.h"
#include "mm/alloc/kmalloc.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"

/* The headers for these would bring names that the kernel defines too. */
void *calloc(size_t count, size_t size);
void free(void *block);

#define FRAMES     256
#define BLOCKS_MAX 256 /* from kmalloc at once */

/* Every other frame is left poisoned, so that running off the end of one is caught. */
static char ram[2 * FRAMES * PAGE_SIZE] __attribute__((aligned(PAGE_SIZE)));
static struct page pages[2 * FRAMES];
char *host_ram = ram;
struct page *frame_table = pages;
struct list all_hooks = LIST_EMPTY(all_hooks);
uint32_t frames_total = 64; /* so few that inodes are evicted */

static struct process process = { .limits[RLIMIT_FSIZE].soft = RLIM_INFINITY };
struct job *current_job = &process.job;

static struct disk disk = { .name = "hda" };
static uint8_t *medium;
static void *blocks[BLOCKS_MAX];
static uint32_t slab_objects;

/* ---- Nothing else runs, so whoever sleeps would hang. ---- */

// clang-format off
_Noreturn void panic(const char *format, ...) { __builtin_trap(); }
void sleep_on(const void *channel) { __builtin_trap(); }
int sleep_killable(const void *channel) { __builtin_trap(); }
int signal_sleep(const void *channel) { __builtin_trap(); }
int signal_sleep_until(const void *channel, uint64_t deadline_ns) { __builtin_trap(); }
void signal_send(struct process *target, int number) { __builtin_trap(); }
int copy_from_user(void *to, uaddr_t from, size_t size) { __builtin_trap(); }
int copy_to_user(uaddr_t to, const void *from, size_t size) { __builtin_trap(); }
void wake_up(const void *channel) {}
void may_sleep(void) {}
void thread_pause(void) {}
void log_notice(const char *format, ...) {}
bool files_may_take_more(bool past_limit) { return !past_limit; }
void disk_start(void) {}
int disk_flush(struct disk *flushed) { return 0; }
uint64_t clock_date_ns(void) { return 0; }
const struct file_ops *device_ops(uint32_t number) { return NULL; }
// clang-format on

const struct file_ops pipe_ops;
static struct inode elsewhere = { .references = 1 };
MOUNT("/", elsewhere); /* the table needs a row, and no name is a slash */

/* ---- Memory ---- */

struct page *frame_alloc(unsigned order)
{
	struct page *page = pages;

	while (page->state == PAGE_KERNEL)
		ASSERT((page += 2) < pages + ARRAY_SIZE(pages));
	*page = (struct page){ .state = PAGE_KERNEL };
	ASAN_UNPOISON_MEMORY_REGION(page_data(page), PAGE_SIZE);
	return page;
}

void frame_free(struct page *page, unsigned order)
{
	page->state = PAGE_BUDDY;
	ASAN_POISON_MEMORY_REGION(page_data(page), PAGE_SIZE);
}

static void **place_of(const void *block)
{
	void **place = blocks;

	while (*place != block)
		ASSERT(++place < blocks + BLOCKS_MAX);
	return place;
}

void *kmalloc(size_t size)
{
	return *place_of(NULL) = calloc(1, size);
}

void kfree(void *block, size_t size)
{
	*place_of(block) = NULL;
	free(block);
}

void *slab_alloc(struct slab_cache *cache)
{
	cache->objects++;
	slab_objects++;
	return calloc(1, cache->object_size);
}

void slab_free(struct slab_cache *cache, void *object)
{
	cache->objects -= object != NULL;
	slab_objects -= object != NULL;
	free(object);
}

/* ---- The disk ---- */

int disk_transfer(struct disk *used, enum disk_direction direction, uint32_t sector,
		  uint32_t sectors, void *data)
{
	if ((uint64_t)sector + sectors > used->sectors)
		return -EIO;
	uint8_t *place = medium + (size_t)sector * SECTOR_SIZE;
	memcpy(direction == DISK_READ ? data : place, direction == DISK_READ ? place : data,
	       (size_t)sectors * SECTOR_SIZE);
	return 0;
}

void disk_submit(const struct disk_request *request)
{
	request->done(request->context,
		      disk_transfer(request->disk, request->direction, request->sector,
				    request->sectors, request->data));
}

/* ---- The page cache ---- */

void page_io_add(struct page *page, struct disk *used, uint32_t sector, uint32_t sectors,
		 uint32_t offset)
{
	ASSERT(disk_transfer(used, page->io == IO_READING ? DISK_READ : DISK_WRITE, sector, sectors,
			     (char *)page_data(page) + offset) == 0);
}

static struct list cached_pages = LIST_EMPTY(cached_pages); /* of all objects */

void object_init(struct object *object, const struct object_ops *ops, uint64_t size)
{
	*object = (struct object){ .ops = ops, .size = size };
}

static void drop(struct page *page)
{
	list_remove(&page->link);
	frame_free(page, 0);
}

struct page *cache_find(const struct object *object, uint32_t index)
{
	list_for_each (page, &cached_pages, struct page, link)
		if (page->object == object && page->index == index)
			return page;
	return NULL;
}

int object_get_page(struct object *object, uint32_t index, bool fill, struct page **result)
{
	struct page *page = cache_find(object, index);

	if (page) {
		page->holds++;
		*result = page;
		return 0;
	}
	page = frame_alloc(0);
	page->object = object;
	page->index = index;
	page->holds = 1;
	page->io = IO_READING;
	list_append(&cached_pages, &page->link);
	memset(page_data(page), 0, PAGE_SIZE);
	int error = fill ? object->ops->read(object, page) : 0;
	if (error)
		drop(page);
	else
		*result = page;
	return error;
}

void page_release(struct page *page)
{
	if (--page->holds == 0 && !page->dirty)
		drop(page);
}

void object_dirty_page(struct page *page)
{
	page->dirty = true;
}

int object_sync(struct object *object, uint32_t first, uint32_t end)
{
	int error = 0;

	list_for_each (page, &cached_pages, struct page, link) {
		page->io = IO_WRITING;
		if (page->object == object && page->dirty && object->ops->write(object, page) < 0)
			error = -EIO;
	}
	return error;
}

void object_discard(struct object *object, uint32_t first, uint32_t end)
{
	list_for_each (page, &cached_pages, struct page, link)
		if (page->object == object && page->index >= first && page->index < end)
			drop(page);
}

void object_truncate(struct object *object, uint64_t size)
{
	object->size = size;
	object_discard(object, DIVIDE_UP(size, PAGE_SIZE), UINT32_MAX);
}

/* ---- One run ---- */

static struct disk *world_begin(const uint8_t *image, size_t size)
{
	ASAN_POISON_MEMORY_REGION(ram, sizeof ram);
	medium = memcpy(calloc(size + 1, 1), image, size);
	disk.sectors = size / SECTOR_SIZE;
	return &disk;
}

/* Checks for leaks, and takes back what a mount keeps for good. */
static void world_end(void)
{
	ASSERT(slab_objects == 0);
	for (struct page *page = pages; page < pages + ARRAY_SIZE(pages); page++)
		ASSERT(page->state != PAGE_KERNEL || !page->object);
	memset(pages, 0, sizeof pages);
	for (size_t i = 0; i < BLOCKS_MAX; i++)
		kfree(blocks[i], 0);
	free(medium);
}
