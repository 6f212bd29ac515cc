/* Each process's table of descriptors. It starts small, and doubles. */
#include "kernel/fs/descriptor.h"
#include "kernel/fs/names.h"
#include "kernel/fs/path.h"
#include "kernel/hooks.h"
#include "kernel/process/process.h"
#include "lib/errno.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"
#include "mm/space/commit.h"
#include "mm/space/space.h"

#define FIRST_CAPACITY 16u
#define FIRST_UMASK    022
#define BIT(number)    (1u << (number) % 8)

static struct files *current_files(void)
{
	return &process_current()->files;
}

static uint32_t limit(void)
{
	return MIN(process_current()->limits[RLIMIT_NOFILE].soft, DESCRIPTORS_MAX);
}

static int make_room(struct files *files, uint32_t descriptor)
{
	uint32_t capacity = FIRST_CAPACITY;

	if (descriptor < files->capacity)
		return 0;
	while (capacity <= descriptor)
		capacity *= 2;
	struct file **table = kmalloc(capacity * sizeof(struct file *));
	if (!table)
		return -ENOMEM;
	for (uint32_t i = 0; i < files->capacity; i++)
		table[i] = files->table[i];
	kfree(files->table, files->capacity * sizeof(struct file *));
	files->table = table;
	files->capacity = capacity;
	return 0;
}

static void close_slot(struct files *files, uint32_t descriptor)
{
	struct file *file = files->table[descriptor];

	if (!file)
		return;
	files->table[descriptor] = NULL;
	hooks_for_each (hooks, close)
		hooks->close(file->inode, files);
	file_put(file);
}

int files_create(struct files *files)
{
	static const uint32_t standard[] = { O_RDONLY, O_RDWR, O_RDWR };

	*files = (struct files){ .directory = inode_get(root_directory), .umask = FIRST_UMASK };
	int error = make_room(files, ARRAY_SIZE(standard));
	for (uint32_t i = 0; i < ARRAY_SIZE(standard) && !error; i++)
		error = names_open(root_directory, "/dev/console", standard[i], 0,
				   &files->table[i]);
	if (error)
		files_exit(files);
	return error;
}

int files_fork(struct files *child, const struct files *parent)
{
	*child = (struct files){ .umask = parent->umask };
	if (make_room(child, parent->capacity - 1) < 0)
		return -ENOMEM;
	for (uint32_t i = 0; i < parent->capacity; i++)
		if (parent->table[i])
			child->table[i] = file_get(parent->table[i]);
	memcpy(child->close_on_exec, parent->close_on_exec, sizeof child->close_on_exec);
	child->directory = inode_get(parent->directory);
	return 0;
}

void files_exec(struct files *files)
{
	for (uint32_t i = 0; i < files->capacity; i++)
		if (files->close_on_exec[i / 8] & BIT(i))
			close_slot(files, i);
}

void files_exit(struct files *files)
{
	struct inode *directory = files->directory;

	for (uint32_t i = 0; i < files->capacity; i++)
		close_slot(files, i);
	kfree(files->table, files->capacity * sizeof(struct file *));
	*files = (struct files){ 0 };
	inode_put(directory);
}

uint64_t files_bytes_held(const struct files *files)
{
	uint64_t bytes = 0;

	for (uint32_t i = 0; i < files->capacity; i++) {
		struct file *file = files->table[i];

		if (file && file->ops->bytes_held)
			bytes += file->ops->bytes_held(file) / file->references;
	}
	return bytes;
}

bool files_may_take_more(bool past_limit)
{
	const struct space *space = current_job ? current_job->space : NULL;

	if (!space)
		return true; /* the kernel's own doing */
	if (current_files()->capacity <= FIRST_CAPACITY && space->region_count < FEW_REGIONS)
		return commit_allows_wiring(1, MIN(current_job->generation, SHELL_GENERATIONS));
	return !past_limit && commit_allows_wiring(1, FOR_MANY);
}

struct file *descriptor_file(int descriptor)
{
	struct files *files = current_files();

	return (uint32_t)descriptor < files->capacity ? files->table[descriptor] : NULL;
}

int descriptor_reserve(uint32_t lowest)
{
	uint32_t descriptor = lowest;

	while (descriptor_file((int)descriptor))
		descriptor++;
	if (descriptor >= limit())
		return lowest >= limit() && lowest > 0 ? -EINVAL : -EMFILE;
	return make_room(current_files(), descriptor) < 0 ? -ENOMEM : (int)descriptor;
}

int descriptor_add(struct file *file, uint32_t lowest, bool close_on_exec)
{
	int descriptor = descriptor_reserve(lowest);

	if (descriptor >= 0)
		return descriptor_replace(descriptor, file, close_on_exec);
	file_put(file);
	return descriptor;
}

int descriptor_replace(int descriptor, struct file *file, bool close_on_exec)
{
	struct files *files = current_files();
	int error = (uint32_t)descriptor < limit() ? make_room(files, descriptor) : -EBADF;

	if (error) {
		file_put(file);
		return error;
	}
	close_slot(files, descriptor);
	files->table[descriptor] = file;
	descriptor_set_close_on_exec(descriptor, close_on_exec);
	return descriptor;
}

int descriptor_close(int descriptor)
{
	if (!descriptor_file(descriptor))
		return -EBADF;
	close_slot(current_files(), descriptor);
	return 0;
}

bool descriptor_closes_on_exec(int descriptor)
{
	return current_files()->close_on_exec[descriptor / 8] & BIT(descriptor);
}

void descriptor_set_close_on_exec(int descriptor, bool close_on_exec)
{
	uint8_t *bits = &current_files()->close_on_exec[descriptor / 8];

	*bits = close_on_exec ? *bits | BIT(descriptor) : *bits & ~BIT(descriptor);
}
