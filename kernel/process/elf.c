/* ELF, as in the System V ABI, chapters 4 ("ELF Header") and 5 ("Program Header"). */
#include "kernel/process/elf.h"

#include "lib/errno.h"
#include "lib/string.h"

#define ELF_MAGIC "\177ELF"

/* clang-format off */
enum { ELFCLASS32 = 1, ELFCLASS64 = 2, ELFDATA2LSB = 1, EM_386 = 3 };
enum { ET_EXEC = 2, ET_DYN = 3 };
enum { PT_LOAD = 1, PT_INTERP = 3 };
enum { PF_X = 1, PF_W = 2, PF_R = 4 };
/* clang-format on */

#define HEADERS_MAX (PAGE_SIZE / ELF_HEADER_SIZE)

struct file_header {
	uint8_t magic[4], class, byte_order, identity[10];
	uint16_t type, machine;
	uint32_t version, entry, headers_offset, sections_offset, flags;
	uint16_t size, header_size, header_count, section_size, section_count, names_section;
};

struct program_header {
	uint32_t type, offset, address, physical_address, file_size, size, flags, alignment;
};

static const char cut_short[] = "the file is cut short";

static bool lies_in(const struct elf_file *file, uint32_t offset, uint32_t size)
{
	return (uint64_t)offset + size <= MIN(file->size, UINT32_MAX);
}

/* This and the next two return what is wrong, or NULL. */
static const char *check_file_header(const struct file_header *header, const struct elf_file *file)
{
	if (file->size < sizeof *header)
		return cut_short;
	if (header->class == ELFCLASS64)
		return "it is a 64-bit program; build it with i686-linux-gnu-gcc";
	if (header->class != ELFCLASS32 || header->byte_order != ELFDATA2LSB ||
	    header->machine != EM_386)
		return "it is for another kind of CPU; build it with i686-linux-gnu-gcc";
	if (header->type != ET_EXEC && header->type != ET_DYN)
		return "it is not a linked program";
	if (header->header_size != ELF_HEADER_SIZE || header->header_count > HEADERS_MAX)
		return "its program headers are damaged";
	if (!lies_in(file, header->headers_offset, header->header_count * ELF_HEADER_SIZE))
		return cut_short;
	return NULL;
}

static const char *add_segment(struct elf *elf, const struct program_header *header,
			       const struct elf_file *file)
{
	if (elf->segment_count == ELF_SEGMENTS_MAX)
		return "it has too many segments";
	if (header->file_size > header->size ||
	    (header->file_size && header->offset % PAGE_SIZE != header->address % PAGE_SIZE))
		return "a segment's header is damaged";
	if (header->file_size && !lies_in(file, header->offset, header->file_size))
		return cut_short;
	if ((uint64_t)header->address + header->size > ELF_ADDRESS_END ||
	    (!elf->movable && header->address < USER_START))
		return "a segment lies outside the addresses that programs may use";
	if (header->address < elf->end)
		return "its segments overlap, or are out of order";

	if (elf->segment_count == 0)
		elf->start = ROUND_DOWN(header->address, PAGE_SIZE);
	elf->end = ROUND_UP(header->address + header->size, PAGE_SIZE);
	elf->segments[elf->segment_count++] = (struct elf_segment){
		.address = header->address,
		.size = header->size,
		.offset = header->offset,
		.file_size = header->file_size,
		.readable = header->flags & PF_R,
		.writable = header->flags & PF_W,
		.executable = header->flags & PF_X,
	};
	return NULL;
}

/* Finds the program headers in memory, where the C library looks for them. */
static const char *finish(struct elf *elf, uint32_t headers_offset)
{
	for (uint32_t i = 0; i < elf->segment_count; i++) {
		const struct elf_segment *segment = &elf->segments[i];
		if (headers_offset >= segment->offset &&
		    headers_offset - segment->offset < segment->file_size)
			elf->headers = segment->address + (headers_offset - segment->offset);
	}
	if (elf->segment_count == 0)
		return "it has nothing to load";
	if (elf->entry < elf->start || elf->entry >= elf->end)
		return "its entry point lies outside it";
	return NULL;
}

static int read_interpreter(struct elf *elf, const struct program_header *header,
			    const struct elf_file *file, const char **problem)
{
	uint32_t size = header->file_size;

	if (size >= 2 && size <= sizeof elf->interpreter && lies_in(file, header->offset, size)) {
		int error = file->read(file->context, header->offset, elf->interpreter, size);
		if (error || (elf->interpreter[0] && !elf->interpreter[size - 1]))
			return error;
	}
	*problem = "the name of its dynamic linker is damaged";
	return 0;
}

int elf_read(struct elf *elf, const struct elf_file *file, const char **problem)
{
	struct file_header header = { 0 };

	*problem = NULL;
	int error = file->read(file->context, 0, &header, (uint32_t)MIN(sizeof header, file->size));
	if (error)
		return error;
	if (memcmp(header.magic, ELF_MAGIC, sizeof header.magic) != 0)
		return -ENOEXEC;

	*problem = check_file_header(&header, file);
	*elf = (struct elf){
		.movable = header.type == ET_DYN,
		.entry = header.entry,
		.header_count = header.header_count,
	};
	for (uint32_t i = 0; i < header.header_count && !*problem; i++) {
		struct program_header part;
		uint32_t offset = header.headers_offset + i * ELF_HEADER_SIZE;

		error = file->read(file->context, offset, &part, sizeof part);
		if (!error && part.type == PT_INTERP)
			error = read_interpreter(elf, &part, file, problem);
		if (error)
			return error;
		if (part.type == PT_LOAD && part.size > 0)
			*problem = add_segment(elf, &part, file);
	}
	if (!*problem)
		*problem = finish(elf, header.headers_offset);
	return *problem ? -ENOEXEC : 0;
}
