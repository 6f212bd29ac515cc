/* Waiting for any of several files: poll and select. */
#include "kernel/syscall/convert.h"
#include "kernel/syscall/syscall.h"

#define FOREVER   UINT64_MAX
#define WORD_BITS 32
#define SET_COUNT 3 /* select's: to read, to write, and for exceptions */

struct pollfd {
	int fd;
	uint16_t wanted, ready;
};

struct poll_request {
	uaddr_t entries;
	uint32_t count;
};

struct select_request {
	uint32_t count;
	uint32_t wanted[SET_COUNT][DESCRIPTORS_MAX / WORD_BITS];
	uint32_t ready[SET_COUNT][DESCRIPTORS_MAX / WORD_BITS];
};

/* Calls `survey` until it counts a file as ready or fails, or *patience (in ns) has run down. */
static int wait_for_files(int (*survey)(void *request), void *request, uint64_t *patience)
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

/* Blocks a set of signals for the rest of the call, if `mask` is not null. */
static int block_signals(uaddr_t mask, size_t size)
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

static int survey_sets(void *argument)
{
	static const unsigned meaning[SET_COUNT] = { POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR,
						     POLLPRI };
	struct select_request *request = argument;
	int count = 0;

	for (uint32_t fd = 0; fd < request->count; fd++) {
		uint32_t word = fd / WORD_BITS, bit = 1u << fd % WORD_BITS;
		struct file *file = descriptor_file((int)fd);
		for (int set = 0; set < SET_COUNT; set++) {
			if (!(request->wanted[set][word] & bit))
				continue;
			if (!file)
				return -EBADF;
			if (file_poll(file) & meaning[set]) {
				request->ready[set][word] |= bit;
				count++;
			}
		}
	}
	return count;
}

static int select_sets(int count, const uaddr_t sets[SET_COUNT], uint64_t *patience)
{
	struct select_request request = { .count = MIN(count, DESCRIPTORS_MAX) };
	size_t size = DIVIDE_UP(request.count, WORD_BITS) * sizeof(uint32_t);

	if (count < 0)
		return -EINVAL;
	for (int set = 0; set < SET_COUNT; set++)
		if (sets[set] && copy_from_user(request.wanted[set], sets[set], size) < 0)
			return -EFAULT;

	int result = wait_for_files(survey_sets, &request, patience);
	for (int set = 0; set < SET_COUNT && result >= 0; set++)
		if (copy_to_user_if_asked(sets[set], request.ready[set], size) < 0)
			return -EFAULT;
	return result;
}

/* Both kinds of select tell how much time was left, if they can: the caller's may be read-only. */
SYSCALL(142, _newselect, int count, uaddr_t in, uaddr_t out, uaddr_t odd, uaddr_t time)
{
	uint64_t patience = FOREVER;
	int error = time ? timeval_from_user(&patience, time) : 0;
	if (error)
		return error;

	int result = select_sets(count, (uaddr_t[]){ in, out, odd }, &patience);
	struct timeval left = timeval_of(patience);
	copy_to_user_if_asked(time, &left, sizeof left);
	return result;
}

/* `masking` points at the address of a set of signals, and its size. */
static int pselect(int count, const uaddr_t sets[SET_COUNT], uaddr_t time, enum time_width width,
		   uaddr_t masking)
{
	uint64_t patience = FOREVER;
	uint32_t mask[2] = { 0 };
	int error = time ? timespec_from_user(&patience, time, width) : 0;

	if (!error && masking)
		error = copy_from_user(mask, masking, sizeof mask);
	if (error || (error = block_signals(mask[0], mask[1])))
		return error;

	int result = select_sets(count, sets, &patience);
	if (time)
		timespec_to_user(time, patience, width);
	return result;
}

SYSCALL(308, pselect6, int count, uaddr_t in, uaddr_t out, uaddr_t odd, uaddr_t time,
	uaddr_t masking)
{
	return pselect(count, (uaddr_t[]){ in, out, odd }, time, TIME32, masking);
}

SYSCALL(413, pselect6_time64, int count, uaddr_t in, uaddr_t out, uaddr_t odd, uaddr_t time,
	uaddr_t masking)
{
	return pselect(count, (uaddr_t[]){ in, out, odd }, time, TIME64, masking);
}
