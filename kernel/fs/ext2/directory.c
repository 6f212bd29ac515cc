/*
 * A directory is a file of entries, and is searched from the front. A hash tree, if Linux built
 * one, looks to us like empty entries; we give it up when we add a name, as the format provides.
 */
#include "kernel/fs/ext2/ext2.h"
#include "lib/string.h"

/* An entry's `type` is an index into this. */
static const uint16_t kinds[] = {
	0, S_IFREG, S_IFDIR, S_IFCHR, S_IFBLK, S_IFIFO, S_IFSOCK, S_IFLNK
};

/* A walk along a directory. It holds the page of its entry until cursor_end. */
struct cursor {
	struct inode *directory;
	uint32_t next; /* the offset of the entry after this one */
	struct page *page;
	struct ext2_entry *entry;
	struct ext2_entry *previous; /* in the same block, or NULL */
};

static uint32_t entry_size(uint32_t name_length)
{
	return ROUND_UP(sizeof(struct ext2_entry) + name_length, EXT2_ENTRY_ALIGNMENT);
}

static void cursor_end(struct cursor *cursor)
{
	if (cursor->page)
		page_release(cursor->page);
	cursor->page = NULL;
}

/* Holds the page in which the next entry lies, and points at its place. */
static int cursor_load(struct cursor *cursor)
{
	uint32_t index = cursor->next >> PAGE_SHIFT;

	if (!cursor->page || cursor->page->index != index) {
		struct page *page;
		cursor_end(cursor);
		int error = object_get_page(&cursor->directory->object, index, true, &page);
		if (error < 0)
			return error;
		cursor->page = page;
	}
	cursor->entry = (void *)((char *)page_data(cursor->page) + cursor->next % PAGE_SIZE);
	return 0;
}

/* Moves to the next entry, empty or not. Returns 1, 0 at the end, or an error. */
static int cursor_step(struct cursor *cursor)
{
	uint32_t room = ext2.block_size - (cursor->next & (ext2.block_size - 1));

	if (cursor->next >= cursor->directory->object.size)
		return 0;
	cursor->previous = room < ext2.block_size ? cursor->entry : NULL;
	int error = cursor_load(cursor);
	if (error < 0)
		return error;

	const struct ext2_entry *entry = cursor->entry;
	if (room < sizeof *entry || entry->length > room || entry->length % EXT2_ENTRY_ALIGNMENT ||
	    entry->length < entry_size(entry->name_length))
		return ext2_corrupt("a directory's entries do not fit together");
	cursor->next += entry->length;
	return 1;
}

/* Moves to the entry with a name. Returns 0, -ENOENT or another error. */
static int cursor_find(struct cursor *cursor, const char *name)
{
	size_t length = strlen(name);
	int more;

	while ((more = cursor_step(cursor)) > 0) {
		const struct ext2_entry *entry = cursor->entry;
		if (entry->inode && entry->name_length == length &&
		    memcmp(entry->name, name, length) == 0)
			return 0;
	}
	return more ? more : -ENOENT;
}

static void cursor_changed(struct cursor *cursor)
{
	object_dirty_page(cursor->page);
	inode_modified(cursor->directory);
	node_of(cursor->directory)->names_changed = true;
}

static void point_at(struct ext2_entry *entry, const struct inode *inode)
{
	entry->inode = inode->number;
	entry->type = 0;
	if (ext2.super.features[EXT2_INCOMPATIBLE] & EXT2_INCOMPATIBLE_FILETYPE)
		for (uint32_t type = 0; type < ARRAY_SIZE(kinds); type++)
			if (inode_is(inode, kinds[type]))
				entry->type = type;
}

int ext2_find_entry(struct inode *directory, const char *name, uint32_t *number)
{
	struct cursor cursor = { .directory = directory };
	int error = cursor_find(&cursor, name);

	if (!error)
		*number = cursor.entry->inode;
	cursor_end(&cursor);
	return error;
}

int ext2_list(struct inode *directory, uint32_t *position, struct directory_entry *entry)
{
	/* Entries may have merged since the last call, so only a block's start is sure. */
	struct cursor cursor = { .directory = directory,
				 .next = ROUND_DOWN(*position, ext2.block_size) };
	int more;

	while ((more = cursor_step(&cursor)) > 0) {
		const struct ext2_entry *found = cursor.entry;
		if (!found->inode || cursor.next - found->length < *position)
			continue;
		entry->number = found->inode;
		entry->kind = found->type < ARRAY_SIZE(kinds) ? kinds[found->type] : 0;
		memcpy(entry->name, found->name, found->name_length);
		entry->name[found->name_length] = '\0';
		*position = cursor.next;
		break;
	}
	cursor_end(&cursor);
	return more;
}

int ext2_check_empty(struct inode *directory)
{
	struct cursor cursor = { .directory = directory };
	uint32_t names = 0;
	int more;

	while ((more = cursor_step(&cursor)) > 0 && names <= 2)
		names += cursor.entry->inode != 0;
	cursor_end(&cursor);
	return names > 2 ? -ENOTEMPTY : more; /* the two are "." and ".." */
}

/* From the end of a directory, adds a block that is one empty entry, and moves to that. */
static int cursor_extend(struct cursor *cursor)
{
	struct inode *directory = cursor->directory;
	int error = cursor_load(cursor);

	if (!error)
		error = ext2_allocate(directory, cursor->page, cursor->next, ext2.block_size);
	if (error)
		return error;
	*cursor->entry = (struct ext2_entry){ .length = ext2.block_size };
	directory->object.size += ext2.block_size;
	return 0;
}

/* Moves to an empty entry of at least `size` bytes, splitting it off another if need be. */
static int cursor_make_room(struct cursor *cursor, uint32_t size)
{
	int more;

	while ((more = cursor_step(cursor)) > 0) {
		struct ext2_entry *entry = cursor->entry;
		uint32_t used = entry->inode ? entry_size(entry->name_length) : 0;
		uint32_t spare = entry->length - used;
		if (spare < size)
			continue;
		entry->length = used;
		cursor->entry = (void *)((char *)entry + used);
		cursor->entry->length = spare;
		return 0;
	}
	return more ? more : cursor_extend(cursor);
}

int ext2_add_entry(struct inode *directory, const char *name, const struct inode *inode)
{
	struct cursor cursor = { .directory = directory };
	size_t length = strlen(name);
	int error = cursor_make_room(&cursor, entry_size(length));

	if (!error) {
		point_at(cursor.entry, inode);
		cursor.entry->name_length = length;
		memcpy(cursor.entry->name, name, length);
		node_of(directory)->flags &= ~EXT2_FLAG_INDEXED;
		cursor_changed(&cursor);
	}
	cursor_end(&cursor);
	return error;
}

int ext2_hold_entry(struct inode *directory, const char *name, struct page **page)
{
	struct cursor cursor = { .directory = directory };
	int error = cursor_find(&cursor, name);

	if (error)
		cursor_end(&cursor);
	*page = cursor.page;
	return error;
}

int ext2_set_entry(struct page *page, const char *name, const struct inode *inode)
{
	struct cursor cursor = { .directory = inode_of(page->object),
				 .next = page->index * PAGE_SIZE };
	int error = cursor_find(&cursor, name);

	if (!error) {
		if (inode)
			point_at(cursor.entry, inode);
		else if (cursor.previous)
			cursor.previous->length += cursor.entry->length;
		else
			cursor.entry->inode = 0;
		cursor_changed(&cursor);
	}
	cursor_end(&cursor);
	return error;
}
