/*
 * libFuzzer's entry to the file system. The input is a disk: it is mounted, read all over, changed
 * and unmounted. Whatever it holds, that must end, leak nothing, and trouble no sanitizer.
 */
#include "ext2_world.h"

#include "kernel/fs/ext2/ext2.h"
#include "kernel/fs/names.h"
#include "kernel/fs/path.h"

#define VISITS_MAX 40 /* directories may lead in circles */
#define STRETCH    32 /* bytes: if all are alike, they are probably unused */
#define SCATTER    7919
#define FAR_AWAY   (300 * MIB)

static int visits;

static void use_file(struct inode *inode)
{
	static char bytes[2 * PAGE_SIZE];
	const uint64_t places[] = { 0, 20 * KIB, FAR_AWAY, inode->object.size };
	struct file *file;

	if (file_open(inode, O_RDWR, &file) < 0)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		inode_read(inode, places[i], bytes, sizeof bytes);
		struct transfer transfer = transfer_kernel(bytes, 1500, places[i]);
		file_write(file, &transfer);
	}
	inode_resize(inode, 13 * KIB + 1);
	file_put(file);
}

static void visit(struct inode *directory)
{
	struct directory_entry entry;
	uint32_t position = 0;
	char path[100];

	while (visits++ < VISITS_MAX && directory->ops->list(directory, &position, &entry) > 0) {
		struct inode *inode;
		if (entry.name[0] != '.' && path_lookup(directory, entry.name, true, &inode) == 0) {
			path_of(inode, path, sizeof path);
			if (inode_is(inode, S_IFDIR))
				visit(inode);
			else if (inode_is(inode, S_IFREG))
				use_file(inode);
			names_link(inode, NULL, "/linked");
			inode_put(inode);
		}
		if (names_remove(directory, entry.name, false) < 0)
			names_rename(directory, entry.name, NULL, "/new/moved", true);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	visits = 0;
	root_directory = NULL;
	if (ext2_mount(world_begin(data, size), &root_directory) == 0) {
		process_current()->files.directory = root_directory;
		visit(root_directory);
		names_create(NULL, "/new", S_IFDIR | 0755, 0, NULL);
		names_rename(NULL, "/folder", NULL, "/new/folder", true);
		names_remove(NULL, "/new/folder", true);
		names_create(NULL, "/new/link", S_IFLNK | 0777, 0, "/linked");
		ext2_unmount();
	}
	inode_put(root_directory);
	node_drop_all();
	world_end();
	return 0;
}

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

/* Inserting a byte would only shift the whole disk. Change a word in place, near some data. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
	size_t stretches = size / STRETCH;
	uint8_t *stretch = data;

	for (size_t tries = 0; tries < stretches; tries++) {
		stretch = data + (seed / STRETCH + tries * SCATTER) % stretches * STRETCH;
		if (memcmp(stretch, stretch + 1, STRETCH - 1) != 0)
			break;
	}
	if (stretches)
		LLVMFuzzerMutate(stretch + ROUND_DOWN(seed % STRETCH, sizeof(uint32_t)),
				 sizeof(uint32_t), sizeof(uint32_t));
	return size;
}
