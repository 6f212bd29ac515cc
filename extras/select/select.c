/* select: poll's older brother, which takes sets of descriptors as bits. */
#include "kernel/syscall/convert.h"
#include "kernel/syscall/poll.h"
#include "kernel/syscall/syscall.h"

#define WORD_BITS 32
#define SET_COUNT 3 /* select's: to read, to write, and for exceptions */

struct select_request {
	uint32_t count;
	uint32_t wanted[SET_COUNT][DESCRIPTORS_MAX / WORD_BITS];
	uint32_t ready[SET_COUNT][DESCRIPTORS_MAX / WORD_BITS];
};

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
