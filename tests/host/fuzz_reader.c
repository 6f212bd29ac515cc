/* Feeds the simulator's reader of strings and traces. The first byte chooses the options. */
#include <assert.h>
#include <string.h>

#include "scripts/sim/reader.h"

static void take(void *context, const struct reference *reference)
{
	uint32_t *count = context;
	char label[48];

	reference_label(reference, label, sizeof label);
	assert(label[0] && !strpbrk(label, " \n\t"));
	++*count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const uint64_t page_sizes[] = { 0, 100, 4096, 1ull << 40 };
	static const unsigned bases[] = { 0, 0, 10, 16 };
	uint32_t count = 0;

	if (size < 2)
		return 0;

	struct reading reading = { page_sizes[data[0] % 4], bases[data[0] / 4 % 4], take, &count };
	FILE *file = fmemopen((void *)(data + 1), size - 1, "r");
	if (read_references(file, &reading))
		assert(count > 0 && count == reading.count);
	else
		assert(!strncmp(reading.error, "line ", 5) ||
		       strstr(reading.error, "no references"));
	fclose(file);
	return 0;
}
