/* The calls that shape an address space: brk, mmap, munmap, mremap and mprotect. */
#include "kernel/cpu/usercopy.h"
#include "kernel/fs/descriptor.h"
#include "kernel/syscall/syscall.h"
#include "mm/space/mapping.h"
#include "mm/space/object.h"
#include "mm/space/range.h"
#include "mm/space/region_ops.h"
#include "mm/space/shared.h"

static unsigned access_for(uint32_t protection)
{
	return (protection & PROT_READ ? ACCESS_READ : 0) |
	       (protection & PROT_WRITE ? ACCESS_WRITE : 0) |
	       (protection & PROT_EXEC ? ACCESS_EXECUTE : 0);
}

/* Returns the break, moved or not. */
SYSCALL(45, brk, uaddr_t end)
{
	space_set_break(current_job->space, end);
	return (int)current_job->space->heap_end;
}

/* ---- mmap ---- */

static bool has_large_pages(uint32_t flags)
{
	uint32_t shift = flags >> MAP_HUGE_SHIFT;

	return large_region_ops && (flags & (MAP_ANONYMOUS | MAP_GROWSDOWN)) == MAP_ANONYMOUS &&
	       (!shift || 1ull << shift == large_region_ops->page_size);
}

static int check_flags(uint32_t flags)
{
	uint32_t type = flags & MAP_TYPE;
	bool anonymous = flags & MAP_ANONYMOUS;

	if (type == MAP_SHARED_VALIDATE && !anonymous && (flags & ~MAP_VALID))
		return -EOPNOTSUPP;
	if (type == 0 || type > (anonymous ? MAP_PRIVATE : MAP_SHARED_VALIDATE))
		return -EINVAL;
	if ((flags & MAP_GROWSDOWN) && (type != MAP_PRIVATE || !anonymous))
		return -EINVAL;
	if ((flags & MAP_HUGETLB) && !has_large_pages(flags))
		return -EINVAL;
	if ((flags & MAP_LOCKED) && current_job->lock_limit == 0)
		return -EPERM;
	return 0;
}

/* Sets the model's ends. */
static int choose_range(struct region *model, uaddr_t address, uint32_t length, uint32_t flags)
{
	struct space *space = current_job->space;
	uint32_t page_size = model->ops ? model->ops->page_size : PAGE_SIZE;

	if (length > USER_END)
		return -ENOMEM;
	length = ROUND_UP(length, page_size);
	if (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) {
		if (!is_user_range(address, length))
			return -ENOMEM;
		if (address % page_size)
			return -EINVAL;
		if (address < USER_START)
			return -EPERM;
		if ((flags & MAP_FIXED_NOREPLACE) &&
		    !space_is_free(space, address, address + length))
			return -EEXIST;
	} else {
		address = space_place(space, ROUND_DOWN(address, page_size), length, page_size);
		if (!address)
			return -ENOMEM;
	}
	model->start = address;
	model->end = address + length;
	return 0;
}

/* Gives the model its object, if it needs one, with a reference for the caller to drop. */
static int choose_object(struct region *model, struct file *file, uint32_t first_index)
{
	if (file) {
		if (region_size(model) / PAGE_SIZE > UINT32_MAX - first_index)
			return -EOVERFLOW;
		model->never_writable = model->shared && !file->writable;
		if (model->never_writable && (model->access & ACCESS_WRITE))
			return -EACCES;

		int error = file_map(file, model->shared, &model->object);
		if (error || model->object) {
			model->first_index = first_index;
			return error;
		}
	}
	if (!model->shared || model->ops)
		return 0;
	model->object = shared_memory_create(region_size(model));
	return model->object ? 0 : -ENOMEM;
}

SYSCALL(192, mmap2, uaddr_t address, uint32_t length, uint32_t protection, uint32_t flags,
	int descriptor, uint32_t first_index)
{
	struct space *space = current_job->space;
	struct file *file = NULL;
	struct region model = {
		.access = access_for(protection),
		.shared = flags & MAP_SHARED,
		.locked = ((flags & MAP_LOCKED) || space->lock_future) && !(flags & MAP_HUGETLB),
		.stack = flags & MAP_GROWSDOWN,
		.ops = flags & MAP_HUGETLB ? large_region_ops : NULL,
	};

	if (!(flags & MAP_ANONYMOUS)) {
		file = descriptor_file(descriptor);
		if (!file)
			return -EBADF;
	}

	int error = length == 0 ? -EINVAL : check_flags(flags);
	if (!error)
		error = choose_range(&model, address, length, flags);
	if (!error)
		error = choose_object(&model, file, first_index);
	if (error)
		return error;
	error = (model.ops ? model.ops->map : space_map)(space, &model);
	if (model.object)
		model.object->ops->put(model.object);
	if (error)
		return error;

	bool populate = (flags & (MAP_POPULATE | MAP_NONBLOCK)) == MAP_POPULATE;
	if (populate || model.locked)
		space_populate(space, model.start, model.end, false); /* or else faults will */
	return (int)model.start;
}

SYSCALL(90, mmap, uaddr_t arguments)
{
	struct mmap_arguments call;

	if (copy_from_user(&call, arguments, sizeof call) < 0)
		return -EFAULT;
	if (call.offset % PAGE_SIZE)
		return -EINVAL;
	return sys_mmap2(call.address, call.length, call.protection, call.flags, call.descriptor,
			 call.offset / PAGE_SIZE);
}

SYSCALL(91, munmap, uaddr_t start, uint32_t length)
{
	if (start % PAGE_SIZE || length == 0 || !is_user_range(start, length))
		return -EINVAL;
	return space_unmap(current_job->space, start, start + ROUND_UP(length, PAGE_SIZE));
}

/* ---- mremap ---- */

static bool can_move_to(uaddr_t from, uint32_t length, uaddr_t to, uint32_t new_length)
{
	return to % PAGE_SIZE == 0 && is_user_range(to, new_length) &&
	       (to >= (uint64_t)from + length || from >= to + new_length);
}

/* Whether [from, + length) of the region may become a mapping of the new length. */
static int check_source(const struct region *region, uaddr_t from, uint32_t length,
			uint32_t new_length)
{
	if (region->ops)
		return -EINVAL;
	if (length == 0 && !region->shared)
		return -EINVAL; /* a length of 0 asks for a second mapping of the same pages */
	if (length > region->end - from)
		return -EFAULT;
	if (region->object && new_length / PAGE_SIZE > UINT32_MAX - region_index(region, from))
		return -EINVAL;
	return 0;
}

/* Returns the new address, or an error. */
static int move(uaddr_t from, uint32_t length, uaddr_t to, uint32_t new_length)
{
	struct space *space = current_job->space;
	int error = space_move(space, from, length, to, new_length);

	if (error)
		return error;
	space_populate(space, to + length, to + new_length, true);
	return (int)to;
}

static int move_to_fixed(const struct region *region, uaddr_t from, uint32_t length, uaddr_t to,
			 uint32_t new_length)
{
	uint32_t kept = MIN(length, new_length);

	if (!can_move_to(from, length, to, new_length) ||
	    (length > kept && !is_user_range(from, length)))
		return -EINVAL;

	int result = to < USER_START ? -EPERM : check_source(region, from, kept, new_length);
	if (result == 0)
		result = move(from, kept, to, new_length);
	/* The move has left a hole just below the rest, so this splits nothing and cannot fail. */
	if (result == (int)to)
		space_unmap(current_job->space, from + kept, from + length);
	return result;
}

static int grow(const struct region *region, uaddr_t from, uint32_t length, uint32_t new_length,
		bool may_move)
{
	struct space *space = current_job->space;
	int error = check_source(region, from, length, new_length);

	if (error)
		return error;
	if (is_user_range(from, new_length) &&
	    space_is_free(space, from + length, from + new_length)) {
		struct region more = region_part(region, from + length, from + new_length);

		error = space_map(space, &more);
		if (error)
			return error;
		space_populate(space, more.start, more.end, true);
		return (int)from;
	}

	uaddr_t to = may_move ? space_place(space, 0, new_length, PAGE_SIZE) : 0;
	return to ? move(from, length, to, new_length) : -ENOMEM;
}

SYSCALL(163, mremap, uaddr_t from, uint32_t length, uint32_t new_length, uint32_t flags, uaddr_t to)
{
	const struct region *region = region_find(current_job->space, from);

	length = ROUND_UP(length, PAGE_SIZE);
	new_length = ROUND_UP(new_length, PAGE_SIZE);
	if ((flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED)) || flags == MREMAP_FIXED ||
	    from % PAGE_SIZE || new_length == 0)
		return -EINVAL;
	if (!region)
		return -EFAULT;
	if (flags & MREMAP_FIXED)
		return move_to_fixed(region, from, length, to, new_length);
	if (new_length > length)
		return grow(region, from, length, new_length, flags & MREMAP_MAYMOVE);
	if (new_length == length)
		return (int)from;

	int error = is_user_range(from, length) ? sys_munmap(from + new_length, length - new_length)
						: -EINVAL;
	return error ? error : (int)from;
}

/* ---- mprotect ---- */

static void set_access(struct region *region, unsigned access)
{
	region->was_committed = region_is_committed(region);
	region->access = access;
}

SYSCALL(125, mprotect, uaddr_t start, uint32_t length, uint32_t protection)
{
	struct space *space = current_job->space;
	uaddr_t end = start + ROUND_UP(length, PAGE_SIZE);
	unsigned access = access_for(protection);

	if (start % PAGE_SIZE)
		return -EINVAL;
	if (length == 0)
		return 0;
	if (protection & ~(PROT_READ | PROT_WRITE | PROT_EXEC | PROT_SEM | PROT_GROWSDOWN))
		return -EINVAL;
	if (!is_user_range(start, length) || !space_is_mapped(space, start, end))
		return -ENOMEM;
	if (protection & PROT_GROWSDOWN) {
		const struct region *stack = region_find(space, start);

		if (!stack->stack)
			return -EINVAL;
		start = stack->start;
	}
	region_for_each (region, space, start, end) {
		if (region->never_writable && (access & ACCESS_WRITE))
			return -EACCES;
	}

	int error = space_edit(space, start, end, set_access, access);
	if (error)
		return error;
	region_for_each (region, space, start, end)
		if (region->ops)
			region->ops->protect(space, region, start, end);
	range_protect(space, start, end, access);
	space_populate(space, start, end, true);
	return 0;
}
