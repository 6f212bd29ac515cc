/*
 * A program's own segments: three in the GDT, which the C library uses for thread-local storage.
 * Any base and limit are safe, since paging still guards the kernel.
 */
#include "kernel/syscall/segment.h"

#include "kernel/cpu/usercopy.h"
#include "kernel/syscall/syscall.h"
#include "kernel/thread.h"

#define ANY_ENTRY UINT32_MAX

/* Linux's way to ask for no segment at all. */
static bool is_empty(const struct user_desc *wish)
{
	return !wish->base && !wish->limit && wish->read_only && wish->absent && !wish->is_32_bit &&
	       !wish->downward && !wish->code && !wish->in_pages && !wish->available;
}

static bool is_all_zero(const struct user_desc *wish)
{
	struct user_desc flipped = *wish;

	flipped.read_only = !wish->read_only;
	flipped.absent = !wish->absent;
	return is_empty(&flipped);
}

uint64_t user_desc_encode(const struct user_desc *wish)
{
	uint32_t flags = SEGMENT_MEMORY | SEGMENT_USER | SEGMENT_ACCESSED;

	flags |= wish->is_32_bit ? SEGMENT_32_BIT : 0;
	flags |= wish->downward ? SEGMENT_DOWNWARD : 0;
	flags |= wish->code ? SEGMENT_CODE : 0;
	flags |= wish->read_only ? 0 : SEGMENT_WRITABLE;
	flags |= wish->in_pages ? SEGMENT_IN_PAGES : 0;
	flags |= wish->absent ? 0 : SEGMENT_PRESENT;
	flags |= wish->available ? SEGMENT_AVAILABLE : 0;
	return is_empty(wish) ? 0 : segment_descriptor(wish->base, wish->limit, flags);
}

static void decode(uint64_t descriptor, struct user_desc *wish)
{
	uint32_t low = (uint32_t)descriptor, high = descriptor >> 32;

	wish->base = (high & 0xFF000000) | (high & 0xFF) << 16 | low >> 16;
	wish->limit = (high & 0xF0000) | (low & 0xFFFF);
	wish->is_32_bit = !!(high & SEGMENT_32_BIT);
	wish->downward = !!(high & SEGMENT_DOWNWARD);
	wish->code = !!(high & SEGMENT_CODE);
	wish->read_only = !(high & SEGMENT_WRITABLE);
	wish->in_pages = !!(high & SEGMENT_IN_PAGES);
	wish->absent = !(high & SEGMENT_PRESENT);
	wish->available = !!(high & SEGMENT_AVAILABLE);
}

static int find_free_tls(const struct segments *segments)
{
	for (int i = 0; i < TLS_COUNT; i++)
		if (!segments->tls[i])
			return TLS_FIRST + i;
	return -ESRCH;
}

SYSCALL(243, set_thread_area, uaddr_t address)
{
	struct segments *segments = &current_thread->segments;
	struct user_desc wish;

	if (copy_from_user(&wish, address, sizeof(wish)))
		return -EFAULT;

	bool clearing = is_empty(&wish) || is_all_zero(&wish);
	if (!clearing && (!wish.is_32_bit || wish.code || wish.absent))
		return -EINVAL;
	if (wish.entry == ANY_ENTRY) {
		int entry = find_free_tls(segments);

		if (entry < 0)
			return entry;
		wish.entry = entry;
		if (copy_to_user(address, &wish.entry, sizeof(wish.entry)))
			return -EFAULT;
	}
	if (wish.entry - TLS_FIRST >= TLS_COUNT)
		return -EINVAL;
	segments->tls[wish.entry - TLS_FIRST] = clearing ? 0 : user_desc_encode(&wish);
	segments_load(segments);
	return 0;
}

SYSCALL(244, get_thread_area, uaddr_t address)
{
	struct user_desc wish;

	if (copy_from_user(&wish, address, sizeof(wish)))
		return -EFAULT;
	if (wish.entry - TLS_FIRST >= TLS_COUNT)
		return -EINVAL;
	decode(current_thread->segments.tls[wish.entry - TLS_FIRST], &wish);
	return copy_to_user(address, &wish, sizeof(wish));
}
