/* /dev/ashmem. Each opening is one piece of shared memory, whose pages can be unpinned. */
#include "extras/android/android.h"
#include "extras/android/purge.h"
#include "kernel/cpu/usercopy.h"
#include "kernel/fs/contents.h"
#include "kernel/fs/device.h"
#include "lib/errno.h"
#include "mm/space/shared.h"

/* A file's `private` is its object, which is empty until it is given a size. */
static int ashmem_open(struct file *file)
{
	file->private = shared_memory_create(0);
	return file->private ? 0 : -ENOMEM;
}

/* Mappings may remain, but nobody could pin their pages any more, or hear of a loss. */
static void ashmem_close(struct file *file)
{
	struct object *object = file->private;

	purge_forget(object);
	object->ops->put(object);
}

static int ashmem_read(struct file *file, struct transfer *transfer)
{
	return contents_read(file->private, transfer);
}

static int ashmem_map(struct file *file, bool shared, struct object **result)
{
	struct object *object = file->private;

	if (object->size == 0)
		return -EINVAL;
	object->ops->get(object);
	*result = object;
	return 0;
}

static uint64_t ashmem_bytes_held(struct file *file)
{
	return object_share(file->private);
}

static int control_range(struct object *object, uint32_t request, uaddr_t argument)
{
	struct ashmem_pin pin;

	if (copy_from_user(&pin, argument, sizeof pin) < 0)
		return -EFAULT;
	uint32_t first = pin.offset / PAGE_SIZE;
	uint32_t end = pin.length ? first + pin.length / PAGE_SIZE : object_pages(object);
	if ((pin.offset | pin.length) % PAGE_SIZE || first >= end || end > object_pages(object))
		return -EINVAL;

	if (request == ASHMEM_GET_PIN_STATUS)
		return purge_is_pinned(object, first, end);
	return request == ASHMEM_PIN ? purge_pin(object, first, end)
				     : purge_unpin(object, first, end);
}

static int purge_all(void)
{
	uint64_t total = 0;

	for (uint32_t pages; (pages = purge_oldest());)
		total += pages;
	return (int)MIN(total, INT32_MAX);
}

static int ashmem_control(struct file *file, uint32_t request, uaddr_t argument)
{
	struct object *object = file->private;

	switch (request) {
	case ASHMEM_SET_SIZE:
		if (object->size != 0 || argument > INT32_MAX)
			return -EINVAL;
		if (!shared_memory_commit(object, argument))
			return -ENOMEM;
		object->size = argument;
		return 0;
	case ASHMEM_GET_SIZE:
		return (int)object->size;
	case ASHMEM_PIN:
	case ASHMEM_UNPIN:
	case ASHMEM_GET_PIN_STATUS:
		return control_range(object, request, argument);
	case ASHMEM_PURGE_ALL_CACHES:
		return purge_all();
	default:
		return -ENOTTY;
	}
}

static const struct file_ops ashmem_ops = {
	.open = ashmem_open,
	.close = ashmem_close,
	.read = ashmem_read,
	.control = ashmem_control,
	.map = ashmem_map,
	.bytes_held = ashmem_bytes_held,
};

CHARACTER_DEVICE(ashmem, 10, 58, ashmem_ops);
