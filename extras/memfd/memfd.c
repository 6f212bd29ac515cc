/*
 * memfd_create: a file with no name and no disk. It is the memory of a shared anonymous mapping
 * with a descriptor in front, so it can outlive its mappings and pass through exec.
 */
#include "extras/memfd/memfd.h"
#include "kernel/fs/contents.h"
#include "kernel/fs/descriptor.h"
#include "kernel/syscall/syscall.h"
#include "lib/errno.h"
#include "lib/string.h"
#include "mm/alloc/slab.h"
#include "mm/space/shared.h"

#define MEMFD_VOLUME DEVICE(0, 1)

struct memfd {
	struct inode inode; /* its size follows the object's */
	struct object *object;
};

SLAB_CACHE(memfd_cache, "memfd", struct memfd);

struct object *memfd_object(const struct inode *inode)
{
	return container_of(inode, struct memfd, inode)->object;
}

static void memfd_release(struct inode *inode)
{
	struct object *object = memfd_object(inode);

	object->ops->put(object);
	slab_free(&memfd_cache, container_of(inode, struct memfd, inode));
}

static int memfd_allocate(struct inode *inode, struct page *page, uint64_t offset, uint32_t size)
{
	struct object *object = memfd_object(inode);

	if (offset + size > SHARED_MEMORY_LIMIT)
		return -EFBIG;
	return object->ops->reserve(object, offset >> PAGE_SHIFT);
}

/* Zeroes a page from `end` on, wherever it is, so that growing past there shows nothing old. */
static int clear_tail(struct inode *inode, uint64_t end)
{
	uint32_t used = end % PAGE_SIZE;
	struct page *page;

	if (used == 0)
		return 0;
	int error = object_get_page(memfd_object(inode), end >> PAGE_SHIFT, true, &page);
	if (error)
		return error;
	error = memfd_allocate(inode, page, end, 0);
	if (!error) {
		memset((char *)page_data(page) + used, 0, PAGE_SIZE - used);
		object_dirty_page(page);
	}
	page_release(page);
	return error;
}

static int memfd_resize(struct inode *inode, uint64_t size)
{
	struct object *object = memfd_object(inode);

	if (size > SHARED_MEMORY_LIMIT)
		return -EFBIG;
	if (!shared_memory_commit(object, size))
		return -ENOSPC;

	int error = clear_tail(inode, MIN(size, object->size));
	if (error)
		return error;
	object->size = inode->object.size = size;
	shared_memory_discard(object, object_pages(object), UINT32_MAX);
	return 0;
}

static int memfd_read(struct file *file, struct transfer *transfer)
{
	return contents_read(memfd_object(file->inode), transfer);
}

static int memfd_write(struct file *file, struct transfer *transfer)
{
	struct object *object = memfd_object(file->inode);
	int error = contents_write(file, object, transfer);

	file->inode->object.size = object->size;
	return error;
}

int memfd_map(struct file *file, bool shared, struct object **result)
{
	*result = memfd_object(file->inode);
	(*result)->ops->get(*result);
	return 0;
}

uint64_t memfd_bytes_held(struct file *file)
{
	return object_share(memfd_object(file->inode)) / file->inode->references;
}

static int open_new(struct object *object, const struct inode_ops *inode_ops,
		    const struct file_ops *file_ops, struct file **result)
{
	struct memfd *memfd = slab_alloc(&memfd_cache);

	if (!memfd) {
		object->ops->put(object);
		return -ENOMEM;
	}
	inode_init_nameless(&memfd->inode, inode_ops, MEMFD_VOLUME, S_IFREG | 0666);
	memfd->inode.file_ops = file_ops;
	memfd->inode.object.size = object->size;
	memfd->object = object;
	int error = file_open(&memfd->inode, O_RDWR | O_LARGEFILE, result);
	inode_put(&memfd->inode);
	return error;
}

int memfd_wrap(struct object *object, const struct file_ops *ops, struct file **result)
{
	static const struct inode_ops fixed_ops = { .release = memfd_release };

	return open_new(object, &fixed_ops, ops, result);
}

/* There is no disk to bring up to date. */
static int memfd_sync(struct inode *inode)
{
	return 0;
}

static int memfd_create(struct file **result)
{
	static const struct inode_ops inode_ops = { .release = memfd_release,
						    .sync = memfd_sync,
						    .resize = memfd_resize,
						    .allocate = memfd_allocate };
	static const struct file_ops file_ops = { .read = memfd_read,
						  .write = memfd_write,
						  .map = memfd_map,
						  .bytes_held = memfd_bytes_held };
	struct object *object = shared_memory_create(0);

	return object ? open_new(object, &inode_ops, &file_ops, result) : -ENOMEM;
}

#define MFD_CLOEXEC   1
#define MFD_NAME_SIZE 250

/* The name is checked as Linux checks it, but not kept. */
SYSCALL(356, memfd_create, uaddr_t user_name, uint32_t flags)
{
	char name[MFD_NAME_SIZE];
	struct file *file;
	int length = copy_string_from_user(name, user_name, sizeof name);

	if (flags & ~MFD_CLOEXEC || length == -ENAMETOOLONG)
		return -EINVAL;
	int error = length < 0 ? length : memfd_create(&file);
	return error ? error : descriptor_add(file, 0, flags & MFD_CLOEXEC);
}
