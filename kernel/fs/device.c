/* The directory /dev, and the devices that need no driver. */
#include "kernel/fs/device.h"
#include "kernel/fs/descriptor.h"
#include "kernel/fs/path.h"
#include "kernel/random.h"
#include "lib/errno.h"
#include "lib/string.h"
#include "mm/alloc/slab.h"

#define DEVICE_VOLUME DEVICE(0, 5)
#define CHUNK         256u

TABLE_DECLARE(devices, const struct device);
SLAB_CACHE(inode_cache, "device_inode", struct inode);

static int read_nothing(struct file *file, struct transfer *transfer)
{
	return 0;
}

static int generate(struct transfer *transfer, bool random)
{
	char chunk[CHUNK] = { 0 };
	int error = 0;

	while (!error && transfer->left) {
		uint32_t size = MIN(transfer->left, CHUNK);
		if (random)
			random_fill(chunk, size);
		error = transfer_give(transfer, chunk, size);
		if (transfer->done % (CHUNK * CHUNK) == 0)
			thread_pause();
	}
	return error;
}

static int read_zeroes(struct file *file, struct transfer *transfer)
{
	return generate(transfer, false);
}

static int read_random(struct file *file, struct transfer *transfer)
{
	return generate(transfer, true);
}

static int write_nowhere(struct file *file, struct transfer *transfer)
{
	transfer->done = transfer->left;
	return 0;
}

static int write_no_room(struct file *file, struct transfer *transfer)
{
	return -ENOSPC;
}

static int map_zeroes(struct file *file, bool shared, struct object **result)
{
	*result = NULL;
	return 0;
}

static const struct file_ops null_ops = { .read = read_nothing, .write = write_nowhere };
static const struct file_ops full_ops = { .read = read_zeroes, .write = write_no_room };
static const struct file_ops random_ops = { .read = read_random, .write = write_nowhere };
static const struct file_ops zero_ops = { .read = read_zeroes,
					  .write = write_nowhere,
					  .map = map_zeroes };

CHARACTER_DEVICE(null, 1, 3, null_ops);
CHARACTER_DEVICE(zero, 1, 5, zero_ops);
CHARACTER_DEVICE(full, 1, 7, full_ops);
CHARACTER_DEVICE(random, 1, 8, random_ops);
CHARACTER_DEVICE(urandom, 1, 9, random_ops);
CHARACTER_DEVICE(tty, 5, 0, terminal_ops);
CHARACTER_DEVICE(console, 5, 1, terminal_ops);

/* shm_open keeps its files here. */
static const struct device shm_link = { .name = "shm", .kind = S_IFLNK, .target = "/tmp" };
TABLE_ADD(devices, shm_link);

/* By their place. They cannot be opened: their names are for swapon. */
static const struct device disks[DISK_COUNT] = {
	{ .name = "hda", .kind = S_IFBLK, .number = DEVICE(3, 0) },
	{ .name = "hdb", .kind = S_IFBLK, .number = DEVICE(3, 64) },
	{ .name = "hdc", .kind = S_IFBLK, .number = DEVICE(22, 0) },
	{ .name = "hdd", .kind = S_IFBLK, .number = DEVICE(22, 64) },
};

const struct file_ops *device_ops(uint32_t number)
{
	table_for_each (device, devices)
		if (device->ops && device->number == number)
			return device->ops;
	return NULL;
}

struct disk *device_disk(const struct inode *inode)
{
	for (int place = 0; place < DISK_COUNT; place++)
		if (inode_is(inode, S_IFBLK) && inode->device == disks[place].number)
			return disk_at(place);
	return NULL;
}

/* The directory's entries in order, or NULL past the last. An inode's number is 2 more. */
static const struct device *device_at(uint32_t position)
{
	table_for_each (device, devices)
		if (position-- == 0)
			return device;
	for (int place = 0; place < DISK_COUNT; place++)
		if (disk_at(place) && position-- == 0)
			return &disks[place];
	return NULL;
}

#define FIRST_NUMBER 2

static int device_read_link(struct inode *inode, char *target, size_t size)
{
	const char *text = device_at(inode->number - FIRST_NUMBER)->target;

	size = strnlen(text, size);
	memcpy(target, text, size);
	return (int)size;
}

static void device_release(struct inode *inode)
{
	slab_free(&inode_cache, inode);
}

/* /dev/stdin and its like stand for whatever the process has open, unless that is a directory. */
static struct inode *standard_stream(const char *name)
{
	static const char *const names[] = { "stdin", "stdout", "stderr" };

	for (uint32_t i = 0; i < ARRAY_SIZE(names); i++) {
		const struct file *file = strcmp(name, names[i]) ? NULL : descriptor_file((int)i);
		if (file && !inode_is(file->inode, S_IFDIR))
			return inode_get(file->inode);
	}
	return NULL;
}

static int device_lookup(struct inode *directory, const char *name, struct inode **result)
{
	static const struct inode_ops ops = { .read_link = device_read_link,
					      .release = device_release };
	const struct device *device;
	uint32_t position = 0;

	while ((device = device_at(position)) && strcmp(device->name, name) != 0)
		position++;
	if (!device)
		return (*result = standard_stream(name)) ? 0 : -ENOENT;

	struct inode *inode = slab_alloc(&inode_cache);
	if (!inode)
		return -ENOMEM;
	inode_init_nameless(inode, &ops, DEVICE_VOLUME, device->kind | 0666);
	inode->number = FIRST_NUMBER + position;
	inode->links = 1;
	inode->device = device->number;
	*result = inode;
	return 0;
}

static int device_list(struct inode *directory, uint32_t *position, struct directory_entry *entry)
{
	static const struct device dots[FIRST_NUMBER] = { { .name = ".", .kind = S_IFDIR },
							  { .name = "..", .kind = S_IFDIR } };
	const struct device *device =
		*position < FIRST_NUMBER ? &dots[*position] : device_at(*position - FIRST_NUMBER);

	if (!device)
		return 0;
	entry->number = MAX(*position, directory->number);
	entry->kind = device->kind;
	string_copy(entry->name, device->name, sizeof entry->name);
	++*position;
	return 1;
}

static const struct inode_ops directory_ops = { .lookup = device_lookup, .list = device_list };
static struct inode device_directory = { .ops = &directory_ops,
					 .references = 1,
					 .volume = DEVICE_VOLUME,
					 .number = 1,
					 .mode = S_IFDIR | 0755,
					 .links = 2 };
MOUNT("dev", device_directory);
