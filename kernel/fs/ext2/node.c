/*
 * Inodes in memory. One stays after its file is closed, with its pages, until the cache is full and
 * it is the oldest. A file is deleted when it has neither a name nor a reference.
 */
#include "kernel/fs/descriptor.h"
#include "kernel/fs/ext2/ext2.h"
#include "kernel/fs/file.h"
#include "lib/string.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"

#define BUCKETS         128
#define FRAMES_PER_NODE 16 /* the cache's bound; nodes in use may go on to one a frame */
#define ROOT_VOLUME     DEVICE(3, 0)

SLAB_CACHE(node_cache, "ext2_inode", struct node);
static struct node *buckets[BUCKETS];
static struct list nodes = LIST_EMPTY(nodes);

/* The link in a hash chain that leads to the node, or the NULL at the chain's end. */
static struct node **find(uint32_t number)
{
	struct node **link = &buckets[number % BUCKETS];

	while (*link && (*link)->inode.number != number)
		link = &(*link)->hash_next;
	return link;
}

static void enter(struct node *node)
{
	*find(node->inode.number) = node;
	list_append(&nodes, &node->link);
}

static void withdraw(struct node *node)
{
	*find(node->inode.number) = node->hash_next;
	list_remove(&node->link);
}

/* An inode's place in its group's table, on buffer_get's terms. */
static struct ext2_inode *on_disk(uint32_t number, enum buffer_use use)
{
	uint32_t per_group = ext2.super.inodes_per_group;
	uint32_t offset = (number - 1) % per_group * ext2.super.inode_size;
	const struct ext2_group *group = ext2_group((number - 1) / per_group, BUFFER_READ);
	char *block = group ? buffer_get(group->inode_table + offset / ext2.block_size, use) : NULL;

	return block ? (void *)(block + offset % ext2.block_size) : NULL;
}

static int clear_on_disk(uint32_t number)
{
	struct ext2_inode *stored = on_disk(number, BUFFER_CHANGE);

	if (!stored)
		return -EIO;
	memset(stored, 0, ext2.super.inode_size);
	return 0;
}

/* Gives a node whose mode is set its operations, its size and one reference. */
static void set_up(struct node *node, uint32_t number, uint64_t size)
{
	struct inode *inode = &node->inode;
	bool paged = inode_is(inode, S_IFREG) || inode_is(inode, S_IFDIR) ||
		     (inode_is(inode, S_IFLNK) && size >= sizeof node->pointers);

	object_init(&inode->object, paged ? &ext2_object_ops : NULL, size);
	inode->ops = &ext2_inode_ops;
	inode->file_ops = &contents_ops;
	inode->references = 1;
	inode->volume = ROOT_VOLUME;
	inode->number = number;
	if (inode_is(inode, S_IFCHR) || inode_is(inode, S_IFBLK))
		inode->device = node->pointers[0] ? node->pointers[0] : node->pointers[1];
}

static bool is_plausible(const struct inode *inode)
{
	uint64_t size = inode->object.size;

	if (inode_is(inode, S_IFDIR) &&
	    (size % ext2.block_size || size >> ext2.block_shift > ext2.super.blocks))
		return false;
	if (inode_is(inode, S_IFLNK) && size >= ext2.block_size)
		return false;
	return inode->links > 0 && size <= ext2.max_file_size;
}

static int load(struct node *node, uint32_t number)
{
	struct inode *inode = &node->inode;
	const struct ext2_inode *stored = on_disk(number, BUFFER_READ);

	if (!stored)
		return -EIO;
	inode->mode = stored->mode;
	inode->links = stored->links;
	inode->user = (uint32_t)stored->user_high << 16 | stored->user;
	inode->group = (uint32_t)stored->group_high << 16 | stored->group;
	inode->sectors = stored->sectors;
	inode->access_time = stored->access_time;
	inode->modify_time = stored->modify_time;
	inode->change_time = stored->change_time;
	node->flags = stored->flags;
	node->attribute_block = stored->attribute_block;
	memcpy(node->pointers, stored->pointers, sizeof node->pointers);

	uint64_t size_high = inode_is(inode, S_IFREG) ? stored->size_high : 0;
	set_up(node, number, size_high << 32 | stored->size);
	return is_plausible(inode) ? 0 : ext2_corrupt("an inode makes no sense");
}

static int store(struct node *node)
{
	struct inode *inode = &node->inode;

	if (!inode->dirty)
		return 0;
	struct ext2_inode *stored = on_disk(inode->number, BUFFER_CHANGE);
	if (!stored)
		return -EIO;
	stored->mode = inode->mode;
	stored->links = inode->links;
	stored->user = inode->user;
	stored->user_high = inode->user >> 16;
	stored->group = inode->group;
	stored->group_high = inode->group >> 16;
	stored->size = inode->object.size;
	stored->size_high = inode->object.size >> 32;
	stored->sectors = inode->sectors;
	stored->access_time = inode->access_time;
	stored->modify_time = inode->modify_time;
	stored->change_time = inode->change_time;
	stored->flags = node->flags;
	memcpy(stored->pointers, node->pointers, sizeof node->pointers);
	inode->dirty = false;
	return 0;
}

/* An error in writing a file's pages stays on record, for whoever calls fsync on that file. */
static int write_back(struct node *node, bool pages_too)
{
	struct object *object = &node->inode.object;
	int error = 0;

	if (pages_too && object->ops) {
		node->names_changed = false;
		error = object_sync(object, 0, UINT32_MAX);
		if (error && inode_is(&node->inode, S_IFREG))
			object->write_error = error;
	}
	int store_error = store(node);
	return error ? error : store_error;
}

static void drop_pages(struct node *node)
{
	if (node->inode.object.ops)
		object_truncate(&node->inode.object, 0);
}

static void evict(struct node *node)
{
	withdraw(node);
	if (write_back(node, true) < 0)
		ext2_corrupt("a closed file could not be written");
	drop_pages(node);
	slab_free(&node_cache, node);
}

static struct node *oldest_unused(void)
{
	list_for_each (node, &nodes, struct node, link)
		if (node->inode.references == 0)
			return node;
	return NULL;
}

/* names_lock keeps anyone from looking for a node while it is being evicted. */
static struct node *allocate(void)
{
	struct node *victim;

	while (node_cache.objects >= frames_total / FRAMES_PER_NODE && (victim = oldest_unused()))
		evict(victim);
	if (node_cache.objects >= frames_total / FRAMES_PER_NODE &&
	    !files_may_take_more(node_cache.objects >= frames_total))
		return NULL;
	return slab_alloc(&node_cache);
}

int node_get(uint32_t number, struct inode **result)
{
	struct node *node = *find(number);

	if (node) {
		list_remove(&node->link);
		list_append(&nodes, &node->link);
		*result = inode_get(&node->inode);
		return 0;
	}
	if (number > ext2.super.inodes ||
	    (number < ext2.super.first_inode && number != EXT2_ROOT_INODE))
		return ext2_corrupt("a name leads to no inode");

	node = allocate();
	int error = node ? load(node, number) : -ENOMEM;
	if (error) {
		slab_free(&node_cache, node);
		return error;
	}
	enter(node);
	*result = &node->inode;
	return 0;
}

int node_create(struct inode *directory, uint16_t mode, uint32_t device, struct inode **result)
{
	struct node *node = allocate();
	uint32_t number;

	if (!node)
		return -ENOMEM;
	mutex_lock(&ext2.lock);
	int error = ext2_take_inode(directory->number, (mode & S_IFMT) == S_IFDIR, &number);
	mutex_unlock(&ext2.lock);
	if (!error)
		error = *find(number) ? ext2_corrupt("an inode in use is marked free")
				      : clear_on_disk(number);
	if (error) {
		slab_free(&node_cache, node);
		return error;
	}

	node->inode.mode = mode;
	node->pointers[device > UINT16_MAX] = device; /* the second is for long numbers */
	set_up(node, number, 0);
	inode_modified(&node->inode);
	node->inode.access_time = node->inode.modify_time;
	enter(node);
	*result = &node->inode;
	return 0;
}

/* We never read extended attributes, but a block of them goes with its last inode. */
static int release_attributes(uint32_t block)
{
	struct ext2_attributes *head =
		ext2_is_block(block) ? buffer_get(block, BUFFER_CHANGE) : NULL;

	if (!head || head->magic != EXT2_ATTRIBUTES_MAGIC)
		return -EIO;
	if (--head->references > 0)
		return 0;
	buffer_forget(block);
	return ext2_free_block(block);
}

/* Frees the inode's number last of all, since a new file may take it at once. */
static int erase(struct node *node)
{
	struct inode *inode = &node->inode;
	int error = inode->object.ops ? ext2_cut_blocks(node, 0) : 0;

	mutex_lock(&ext2.lock);
	if (!error && node->attribute_block)
		error = release_attributes(node->attribute_block);
	if (!error)
		error = clear_on_disk(inode->number);
	if (!error)
		error = ext2_free_inode(inode->number, inode_is(inode, S_IFDIR));
	mutex_unlock(&ext2.lock);
	return error;
}

void node_release(struct inode *inode)
{
	struct node *node = node_of(inode);

	if (inode->links > 0)
		return;
	withdraw(node);
	drop_pages(node);
	if (erase(node) < 0)
		ext2_corrupt("a deleted file's space could not be freed");
	slab_free(&node_cache, node);
}

/* The first node after `link` that has something to write, with a reference; or NULL. */
static struct node *next_to_sync(const struct list *link, bool all)
{
	while ((link = link->next) != &nodes) {
		struct node *node = container_of(link, struct node, link);
		if (node->inode.links > 0 && (all || node->inode.dirty || node->names_changed))
			return node_of(inode_get(&node->inode));
	}
	return NULL;
}

int node_sync(bool all)
{
	int result = 0;

	/* names_lock keeps the list in order, and a reference keeps our place in it. */
	for (struct node *node = next_to_sync(&nodes, all), *next; node; node = next) {
		int error = write_back(node, all || node->names_changed);
		result = result ? result : error;
		next = next_to_sync(&node->link, all);
		inode_put(&node->inode);
	}
	return result;
}

void node_drop_all(void)
{
	for (struct node *node; (node = oldest_unused());)
		evict(node);
}
