/* For libFuzzer: whatever the ELF reader accepts must be safe to map. */
#include <assert.h>
#include <string.h>

#include "kernel/process/elf.h"
#include "lib/errno.h"

struct input {
	const uint8_t *bytes;
	size_t size;
};

static int read_input(void *context, uint32_t offset, void *buffer, uint32_t size)
{
	const struct input *input = context;

	assert((uint64_t)offset + size <= input->size);
	if (size)
		memcpy(buffer, input->bytes + offset, size);
	return 0;
}

static void check_promises(const struct elf *elf, size_t file_size)
{
	uint64_t end = elf->start;

	assert(elf->segment_count >= 1 && elf->segment_count <= ELF_SEGMENTS_MAX);
	assert(elf->movable || elf->start >= USER_START);
	for (uint32_t i = 0; i < elf->segment_count; i++) {
		const struct elf_segment *segment = &elf->segments[i];
		assert(segment->address >= end && segment->file_size <= segment->size);
		if (segment->file_size) {
			assert((uint64_t)segment->offset + segment->file_size <= file_size);
			assert((segment->address - segment->offset) % PAGE_SIZE == 0);
		}
		end = ROUND_UP((uint64_t)segment->address + segment->size, PAGE_SIZE);
	}
	assert(end == elf->end && end <= ELF_ADDRESS_END);
	assert(elf->entry >= elf->start && elf->entry < elf->end);
	assert(memchr(elf->interpreter, '\0', sizeof elf->interpreter));
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	struct input input = { bytes, size };
	const char *problem;
	struct elf elf;

	int error = elf_read(&elf, &(struct elf_file){ size, read_input, &input }, &problem);
	if (error)
		assert(error == -ENOEXEC &&
		       (problem || size < 4 || memcmp(bytes, "\177ELF", 4) != 0));
	else
		check_promises(&elf, size);
	return 0;
}
