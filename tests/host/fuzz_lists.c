/* Feeds the models' readers of requests and of pairs. The first byte chooses the options. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "scripts/sim/command.h"
#include "scripts/sim/hardware/pairs.h"
#include "scripts/sim/hardware/requests.h"

/* Never more room than was asked for, so that the sanitizer sees a step past the end. */
void *grow(void *array, size_t *capacity, size_t index, size_t size)
{
	*capacity = index + 1;
	return reallocarray(array, *capacity, size);
}

void refuse_call(const char *format, ...)
{
	abort();
}

static void check_error(const struct reading *reading)
{
	assert(!strncmp(reading->error, "line ", 5) || strstr(reading->error, "there are no"));
}

/* What the models rely on, and what makes a name safe to print in JSON. */
static void check_request(const struct requests *requests, size_t index)
{
	const struct request *request = &requests->at[index];

	assert(!request->name[strspn(request->name, "abcdefghijklmnopqrstuvwxyz_"
						    "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789")]);
	if (request->action == ACTION_COMPACT)
		return;
	assert(request->name[0] && request->size >= 1 && request->size <= requests->largest);
	assert(request->action == ACTION_REQUEST ? request->block == index
						 : request->block < index);
	assert(requests->at[request->block].action == ACTION_REQUEST);
	assert(requests->at[request->block].size == request->size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint64_t units[] = { 0, 1, KIB };

	if (size < 2)
		return 0;

	struct requests requests = { units[data[0] % 3],
				     data[0] & 4 ? PAGE_SIZE : REQUEST_SIZE_MAX };
	struct pairs pairs = { 0 };
	FILE *file = fmemopen((void *)(data + 1), size - 1, "r");

	if (!requests_read(file, &requests))
		check_error(&requests.reading);
	for (size_t i = 0; i < requests.count; i++)
		check_request(&requests, i);
	rewind(file);
	if (!pairs_read(file, &pairs))
		check_error(&pairs.reading);
	fclose(file);
	free(requests.at);
	free(pairs.at);
	return 0;
}
