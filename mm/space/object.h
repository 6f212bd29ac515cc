/*
 * Memory objects and the page cache. An object is anything with numbered pages that outlive their
 * mappings: a file, or shared memory. read, write, mmap and exec all meet in the same frames.
 */
#pragma once

#include "drivers/disk.h"
#include "mm/page.h"

/* All that mm/ knows of a file system. */
struct object_ops {
	/*
	 * Start the transfer of page->index: call page_io_add for each part that lies on a disk.
	 * `read` zeroes the rest. They return 0 or an error, without waiting for the transfer. They
	 * may sleep for a disk, but never for a frame or for anyone who might be waiting for one,
	 * since the writer calls them; nor do they touch user memory.
	 */
	int (*read)(struct object *object, struct page *page);
	int (*write)(struct object *object, struct page *page);

	/* Optional. Finds disk space for a page before a mapping may dirty it. May sleep. */
	int (*reserve)(struct object *object, uint32_t index);

	/* A region begins or ceases to map the object. `put` may sleep. */
	void (*get)(struct object *object);
	void (*put)(struct object *object);

	/* Optional. The bytes of memory and swap that would come free with it, for each reference.
	 */
	uint64_t (*share)(struct object *object);

	bool in_swap; /* its pages are written to swap, so they must stay while that is full */
};

struct object {
	const struct object_ops *ops;
	uint64_t size;     /* bytes; the file system raises it, object_truncate lowers it */
	struct page *root; /* of the tree of its pages in memory */
	uint32_t page_count;
	int write_error;        /* of a write-back, until object_sync reports it */
	uint32_t fetch_note[2]; /* the fetch policy's own */
};

static inline uint32_t object_pages(const struct object *object)
{
	return (uint32_t)DIVIDE_UP(object->size, PAGE_SIZE);
}

static inline int object_reserve(struct object *object, uint32_t index)
{
	return object->ops->reserve ? object->ops->reserve(object, index) : 0;
}

static inline uint64_t object_share(struct object *object)
{
	return object->ops->share ? object->ops->share(object) : 0;
}

void object_init(struct object *object, const struct object_ops *ops, uint64_t size);

/*
 * Finds or reads a page, and holds it until page_release. A held page is not busy, so the caller
 * may fault while it copies. With `fill` false, a page that is not in memory is zeroed instead of
 * read. Returns 0, -EIO or -ENOMEM. May sleep.
 */
int object_get_page(struct object *object, uint32_t index, bool fill, struct page **result);

/* After the kernel has stored into a held page. */
void object_dirty_page(struct page *page);

/* Writes the dirty pages in [first, end) and waits. Returns 0, or an error since the last call. */
int object_sync(struct object *object, uint32_t first, uint32_t end);

/*
 * Lowers the size: pages past it are unmapped and dropped, and the rest of the last is zeroed if
 * it is in memory. On return none of the dropped ones is in transfer. Size 0 readies an object to
 * be freed. May sleep.
 */
void object_truncate(struct object *object, uint64_t size);

/* Drops the pages in [first, end) in the same way, but leaves the size. */
void object_discard(struct object *object, uint32_t first, uint32_t end);

/* For read and write above: `sectors` from `sector` belong at byte `offset` of the page. */
void page_io_add(struct page *page, struct disk *disk, uint32_t sector, uint32_t sectors,
		 uint32_t offset);
