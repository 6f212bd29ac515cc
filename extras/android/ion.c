/* /dev/ion. It hands out contiguous, locked buffers, each as a descriptor to map and to pass on. */
#include "extras/android/android.h"
#include "extras/android/contiguous.h"
#include "extras/memfd/memfd.h"
#include "kernel/cpu/usercopy.h"
#include "kernel/fs/descriptor.h"
#include "kernel/fs/device.h"
#include "lib/errno.h"

static int buffer_control(struct file *file, uint32_t request, uaddr_t argument)
{
	paddr_t address = contiguous_address(memfd_object(file->inode));

	return request == ION_IOC_ADDRESS ? copy_to_user(argument, &address, sizeof address)
					  : -ENOTTY;
}

/* A private mapping would copy a page to some other frame at its first write. */
static int buffer_map(struct file *file, bool shared, struct object **result)
{
	return shared ? memfd_map(file, shared, result) : -EINVAL;
}

/* Returns a descriptor for a new buffer. */
static int allocate(uint64_t length)
{
	static const struct file_ops ops = { .control = buffer_control,
					     .map = buffer_map,
					     .bytes_held = memfd_bytes_held };
	struct file *file;
	struct object *object =
		length <= INT32_MAX ? contiguous_create(DIVIDE_UP(length, PAGE_SIZE)) : NULL;
	int error = object ? memfd_wrap(object, &ops, &file) : -ENOMEM;

	return error ? error : descriptor_add(file, 0, true);
}

static int ion_control(struct file *file, uint32_t request, uaddr_t argument)
{
	struct ion_allocation allocation;

	if (request != ION_IOC_ALLOC)
		return -ENOTTY;
	if (copy_from_user(&allocation, argument, sizeof allocation) < 0)
		return -EFAULT;
	if (allocation.length == 0 || allocation.heap_mask == 0 || allocation.flags != 0)
		return -EINVAL;

	int descriptor = allocate(allocation.length);
	if (descriptor < 0)
		return descriptor;
	allocation.fd = descriptor;
	int error = copy_to_user(argument, &allocation, sizeof allocation);
	if (error)
		descriptor_close(descriptor);
	return error;
}

static const struct file_ops ion_ops = { .control = ion_control };

CHARACTER_DEVICE(ion, 10, 59, ion_ops);
