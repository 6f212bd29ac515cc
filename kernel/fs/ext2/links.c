/*
 * Names, and the count that an inode keeps of them. A directory's own "." counts, and so does the
 * ".." of each directory in it.
 */
#include "kernel/fs/ext2/ext2.h"
#include "lib/string.h"

static void count_links(struct inode *inode, int change)
{
	inode->links += change;
	inode_changed(inode);
}

/* After a name of the inode has gone from the directory. */
static void count_unlinked(struct inode *directory, struct inode *inode)
{
	if (!inode_is(inode, S_IFDIR)) {
		count_links(inode, -1);
		return;
	}
	inode->links = 0;
	if (directory->links > 2) /* else its count was wrong, and must not reach 0 */
		count_links(directory, -1);
}

static int ext2_lookup(struct inode *directory, const char *name, struct inode **result)
{
	uint32_t number;
	int error = ext2_find_entry(directory, name, &number);

	return error ? error : node_get(number, result);
}

static int ext2_read_link(struct inode *inode, char *target, size_t size)
{
	if (inode->object.ops)
		return inode_read(inode, 0, target, size);
	size = MIN(size, inode->object.size);
	memcpy(target, node_of(inode)->pointers, size);
	return (int)size;
}

/* A short target takes the place of the inode's pointers; a longer one takes a block. */
static int write_link(struct inode *inode, const char *target)
{
	struct node *node = node_of(inode);
	size_t length = strlen(target);
	struct page *page;

	if (length >= ext2.block_size)
		return -ENAMETOOLONG;
	if (length < sizeof node->pointers) {
		memcpy(node->pointers, target, length);
		inode->object.size = length;
		return 0;
	}

	object_init(&inode->object, &ext2_object_ops, length);
	int error = object_get_page(&inode->object, 0, false, &page);
	if (error)
		return error;
	memcpy(page_data(page), target, length);
	error = ext2_allocate(inode, page, 0, length);
	page_release(page);
	node->names_changed = true;
	return error;
}

static int start_directory(struct inode *inode, struct inode *parent)
{
	if (parent->links >= EXT2_LINKS_MAX)
		return -EMLINK;
	int error = ext2_add_entry(inode, ".", inode);
	return error ? error : ext2_add_entry(inode, "..", parent);
}

static int ext2_link(struct inode *directory, const char *name, struct inode *inode)
{
	int error =
		inode->links < EXT2_LINKS_MAX ? ext2_add_entry(directory, name, inode) : -EMLINK;

	if (!error)
		count_links(inode, 1);
	return error;
}

static int ext2_create(struct inode *directory, const char *name, uint16_t mode, uint32_t device,
		       const char *link_target, struct inode **result)
{
	struct inode *inode;
	int error = node_create(directory, mode, device, &inode);

	if (error)
		return error;
	if (inode_is(inode, S_IFDIR))
		error = start_directory(inode, directory);
	else if (inode_is(inode, S_IFLNK))
		error = write_link(inode, link_target);
	if (!error)
		error = ext2_link(directory, name, inode);
	if (error) {
		inode_put(inode);
		return error;
	}
	if (inode_is(inode, S_IFDIR)) {
		count_links(inode, 1);
		count_links(directory, 1);
	}
	*result = inode;
	return 0;
}

/* Takes a name from `inode`, and gives it to `heir` unless that is NULL. */
static int take_name(struct inode *directory, const char *name, struct inode *inode,
		     struct inode *heir)
{
	struct page *page;
	int error = inode_is(inode, S_IFDIR) ? ext2_check_empty(inode) : 0;

	if (error || (error = ext2_hold_entry(directory, name, &page)))
		return error;
	error = ext2_set_entry(page, name, heir);
	page_release(page);
	if (!error)
		count_unlinked(directory, inode);
	return error;
}

static int ext2_unlink(struct inode *directory, const char *name, struct inode *inode)
{
	return take_name(directory, name, inode, NULL);
}

/* Moves a directory's "..", which lies in `page`, and the link that it counts for. */
static int change_parent(struct page *page, struct inode *from, struct inode *to)
{
	count_links(to, 1);
	if (from->links > 2)
		count_links(from, -1);
	return ext2_set_entry(page, "..", to);
}

/*
 * A process that is being killed gets no more frames. So the pages to be changed are held from the
 * start, and the one step that may need another, adding the new name, is the first.
 */
static int ext2_rename(struct inode *from, const char *old_name, struct inode *inode,
		       struct inode *to, const char *new_name, struct inode *replaced)
{
	bool is_directory = inode_is(inode, S_IFDIR);
	struct page *old_page, *parent_page = NULL;

	if (is_directory && from != to && !replaced && to->links >= EXT2_LINKS_MAX)
		return -EMLINK;
	int error = ext2_hold_entry(from, old_name, &old_page);
	if (error)
		return error;
	if (is_directory)
		error = ext2_hold_entry(inode, "..", &parent_page);
	if (!error)
		error = replaced ? take_name(to, new_name, replaced, inode)
				 : ext2_add_entry(to, new_name, inode);
	if (!error)
		error = ext2_set_entry(old_page, old_name, NULL);
	if (!error && is_directory)
		error = change_parent(parent_page, from, to);
	if (!error)
		inode_changed(inode);
	if (parent_page)
		page_release(parent_page);
	page_release(old_page);
	return error;
}

const struct inode_ops ext2_inode_ops = {
	.lookup = ext2_lookup,
	.list = ext2_list,
	.read_link = ext2_read_link,
	.release = node_release,
	.create = ext2_create,
	.link = ext2_link,
	.unlink = ext2_unlink,
	.rename = ext2_rename,
	.sync = ext2_sync,
	.usage = ext2_usage,
	.resize = ext2_resize,
	.allocate = ext2_allocate,
};
