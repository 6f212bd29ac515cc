/* Waiting for any of several files. */
#include "kernel/syscall/poll.h"

#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"

struct pollfd {
	int fd;
	uint16_t wanted, ready;
};

struct poll_request {
	uaddr_t entries;
	uint32_t count;
};

int wait_for_files(int (*survey)(void *request), void *request, uint64_t *patience)
{
	uint64_t deadline = *patience == FOREVER ? NO_DEADLINE : clock_ns() + *patience;
	int result, error = 0;

	do {
		uint32_t changes = file_changes; /* a survey may sleep, and so miss one */
		result = survey(request);
		if (result == 0 && changes == file_changes)
			error = file_wait_for_any(deadline);
	} while (result == 0 && !error);

	uint64_t now = clock_ns();
	*patience = deadline - MIN(now, deadline);
	return error == -ERESTART ? -EINTR : result;
}

int block_signals(uaddr_t mask, size_t size)
{
	sigset_t blocked;
	int error = mask ? sigset_from_user(&blocked, mask, size) : 0;

	if (mask && !error)
		signal_block_during_call(blocked);
	return error;
}

static int survey_entries(void *argument)
{
	const struct poll_request *request = argument;
	int count = 0;

	for (uint32_t i = 0; i < request->count; i++) {
		struct pollfd entry;
		uaddr_t place = request->entries + i * sizeof entry;
		if (copy_from_user(&entry, place, sizeof entry) < 0)
			return -EFAULT;

		struct file *file = descriptor_file(entry.fd);
		if (file)
			entry.ready = file_poll(file) & (entry.wanted | POLLERR | POLLHUP);
		else
			entry.ready = entry.fd < 0 ? 0 : POLLNVAL;
		if (copy_to_user(place, &entry, sizeof entry) < 0)
			return -EFAULT;
		count += entry.ready != 0;
	}
	return count;
}

static int poll_entries(uaddr_t entries, uint32_t count, uint64_t *patience)
{
	if (count > DESCRIPTORS_MAX)
		return -EINVAL;
	return wait_for_files(survey_entries, &(struct poll_request){ entries, count }, patience);
}

SYSCALL(168, poll, uaddr_t entries, uint32_t count, int milliseconds)
{
	uint64_t patience = milliseconds < 0 ? FOREVER : milliseconds * NS_PER_MS;

	return poll_entries(entries, count, &patience);
}

static int ppoll(uaddr_t entries, uint32_t count, uaddr_t time, enum time_width width, uaddr_t mask,
		 size_t mask_size)
{
	uint64_t patience = FOREVER;
	int error = time ? timespec_from_user(&patience, time, width) : 0;

	if (error || (error = block_signals(mask, mask_size)))
		return error;
	return poll_entries(entries, count, &patience);
}

SYSCALL(309, ppoll, uaddr_t entries, uint32_t count, uaddr_t time, uaddr_t mask, size_t mask_size)
{
	return ppoll(entries, count, time, TIME32, mask, mask_size);
}

SYSCALL(414, ppoll_time64, uaddr_t entries, uint32_t count, uaddr_t time, uaddr_t mask,
	size_t mask_size)
{
	return ppoll(entries, count, time, TIME64, mask, mask_size);
}
