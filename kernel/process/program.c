/* Demand loading. A program is not read into memory; its file is mapped, and faults do the rest. */
#include "kernel/process/program.h"

#include "kernel/cpu/usercopy.h"
#include "kernel/fs/path.h"
#include "lib/errno.h"
#include "lib/log.h"

struct inode *program_get(struct inode *inode)
{
	inode->runners++;
	return inode_get(inode);
}

void program_put(struct inode *inode)
{
	if (inode)
		inode->runners--;
	inode_put(inode);
}

int program_open(const char *path, struct inode **result)
{
	struct inode *inode;

	int error = path_lookup(NULL, path, true, &inode);
	if (error)
		return error;
	if (!inode_is(inode, S_IFREG) || !inode->object.ops || !(inode->mode & MODE_EXECUTABLE))
		error = -EACCES;
	else if (inode->writers > 0)
		error = -ETXTBSY;
	else
		*result = program_get(inode);
	inode_put(inode);
	return error;
}

static int read_exactly(void *inode, uint32_t offset, void *buffer, uint32_t size)
{
	int done = inode_read(inode, offset, buffer, size);

	if (done < 0)
		return done;
	return (uint32_t)done == size ? 0 : -EIO;
}

int image_read(struct image *image, const char *path)
{
	const struct elf_file file = { image->inode->object.size, read_exactly, image->inode };
	const char *problem;

	int error = elf_read(&image->elf, &file, &problem);
	if (problem)
		log_notice("cannot run %s: %s", path, problem);
	return error;
}

/* A segment is a private mapping of the file, and after that a region of zeroes. */
static int map_segment(const struct image *image, const struct elf_segment *segment,
		       struct space *space)
{
	uaddr_t address = image->bias + segment->address;
	struct region region = {
		.start = ROUND_DOWN(address, PAGE_SIZE),
		.access = (segment->readable ? ACCESS_READ : 0) |
			  (segment->writable ? ACCESS_WRITE : 0) |
			  (segment->executable ? ACCESS_EXECUTE : 0),
	};

	if (segment->file_size) {
		struct region from_file = region;
		from_file.end = ROUND_UP(address + segment->file_size, PAGE_SIZE);
		from_file.object = &image->inode->object;
		from_file.first_index = segment->offset / PAGE_SIZE;
		int error = space_map(space, &from_file);
		if (error)
			return error;
		region.start = from_file.end;
	}
	region.end = ROUND_UP(address + segment->size, PAGE_SIZE);
	return region.start < region.end ? space_map(space, &region) : 0;
}

int image_map(struct image *image, struct space *space, uaddr_t hint)
{
	const struct elf *elf = &image->elf;

	if (elf->movable) {
		uaddr_t start = space_place(space, hint, elf->end - elf->start, PAGE_SIZE);
		if (!start)
			return -ENOMEM;
		image->bias = start - elf->start;
	}
	for (uint32_t i = 0; i < elf->segment_count; i++) {
		int error = map_segment(image, &elf->segments[i], space);
		if (error)
			return error;
	}
	return 0;
}

int image_clear_tails(const struct image *image)
{
	for (uint32_t i = 0; i < image->elf.segment_count; i++) {
		const struct elf_segment *segment = &image->elf.segments[i];
		uaddr_t tail = image->bias + segment->address + segment->file_size;

		if (segment->writable && segment->file_size && segment->size > segment->file_size &&
		    clear_user(tail, ROUND_UP(tail, PAGE_SIZE) - tail))
			return -EFAULT;
	}
	return 0;
}
