/* Moving bytes to and from whoever called read or write. */
#include "kernel/fs/transfer.h"
#include "kernel/cpu/usercopy.h"
#include "lib/errno.h"
#include "lib/string.h"

#define IOV_MAX      1024
#define TRANSFER_MAX 0x7FFFF000u /* so that the count fits in a result */

struct iovec {
	uaddr_t base;
	uint32_t size;
};

struct transfer transfer_user(uaddr_t buffer, uint32_t size, uint64_t offset)
{
	return (struct transfer){
		.offset = offset, .left = MIN(size, TRANSFER_MAX), .at = buffer, .segment = size
	};
}

struct transfer transfer_kernel(void *buffer, uint32_t size, uint64_t offset)
{
	struct transfer transfer = transfer_user(0, size, offset);

	transfer.in_kernel = true;
	transfer.at = (uintptr_t)buffer;
	return transfer;
}

int transfer_vector(struct transfer *transfer, uaddr_t vector, uint32_t count, uint64_t offset)
{
	uint64_t total = 0;

	if (count > IOV_MAX)
		return -EINVAL;
	for (uint32_t i = 0; i < count; i++) {
		struct iovec part;
		if (copy_from_user(&part, vector + i * sizeof part, sizeof part) < 0)
			return -EFAULT;
		if (part.size > INT32_MAX)
			return -EINVAL;
		if (!is_user_range(part.base, part.size))
			return -EFAULT;
		total += part.size;
	}
	*transfer = (struct transfer){ .offset = offset,
				       .left = MIN(total, TRANSFER_MAX),
				       .vector = vector };
	return 0;
}

static int next_segment(struct transfer *transfer)
{
	struct iovec part;

	if (copy_from_user(&part, transfer->vector, sizeof part) < 0)
		return -EFAULT;
	transfer->vector += sizeof part;
	transfer->at = part.base;
	transfer->segment = part.size;
	return 0;
}

static int copy(const struct transfer *transfer, char *data, uint32_t size, bool giving)
{
	if (!transfer->in_kernel)
		return giving ? copy_to_user(transfer->at, data, size)
			      : copy_from_user(data, transfer->at, size);
	void *buffer = (void *)transfer->at;
	memcpy(giving ? buffer : data, giving ? data : buffer, size);
	return 0;
}

static int move(struct transfer *transfer, char *data, uint32_t size, bool giving)
{
	for (uint32_t moved = 0, part; moved < size; moved += part) {
		if (transfer->segment == 0 && next_segment(transfer) < 0)
			return -EFAULT;
		part = MIN(size - moved, transfer->segment);
		if (copy(transfer, data + moved, part, giving) < 0)
			return -EFAULT;
		transfer->at += part;
		transfer->segment -= part;
	}
	transfer->offset += size;
	transfer->left -= size;
	transfer->done += size;
	return 0;
}

int transfer_give(struct transfer *transfer, const void *data, uint32_t size)
{
	return move(transfer, (char *)data, size, true);
}

int transfer_take(struct transfer *transfer, void *data, uint32_t size)
{
	return move(transfer, data, size, false);
}
