/*
 * From paths to inodes, and back. An inode in use knows the directory that it was found in, so the
 * way up needs no search, and works across mounts.
 */
#include "kernel/fs/path.h"
#include "kernel/process/process.h"
#include "lib/errno.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"

#define LINKS_FOLLOWED_MAX 40

TABLE_DECLARE(mounts, const struct mount);

struct inode *root_directory;
struct mutex names_lock;

/* What remains of a path. */
struct walk {
	const char *rest;
	char *buffer; /* holds it, once a symbolic link has been put in */
	int links_followed;
};

static struct inode *mounted_at(const char *name)
{
	table_for_each (mount, mounts)
		if (strcmp(mount->name, name) == 0)
			return mount->root;
	return NULL;
}

static const char *mount_name(const struct inode *inode)
{
	table_for_each (mount, mounts)
		if (mount->root == inode)
			return mount->name;
	return NULL;
}

/* The directory that a name leads to without a search, or NULL. */
static struct inode *shortcut(struct inode *directory, const char *name)
{
	if (strcmp(name, ".") == 0)
		return directory;
	if (strcmp(name, "..") == 0)
		return directory->home ? directory->home : root_directory;
	return directory == root_directory ? mounted_at(name) : NULL;
}

/* Looks for the place's name in its directory. */
static int step(struct place *place)
{
	struct inode *directory = place->directory, *inode;

	if (!inode_is(directory, S_IFDIR))
		return -ENOTDIR;
	if ((inode = shortcut(directory, place->name))) {
		place->inode = inode_get(inode);
		return 0;
	}
	int error = directory->ops->lookup(directory, place->name, &inode);
	if (error)
		return error == -ENOENT ? 0 : error;

	/* A directory keeps its first home, so that even on a damaged disk homes form no loop. */
	bool settled = inode_is(inode, S_IFDIR) && (inode->home || inode == root_directory);
	if (!settled && inode->volume == directory->volume)
		inode_set_home(inode, directory);
	place->inode = inode;
	return 0;
}

/* Cuts the next name off the path. */
static int next_name(struct walk *walk, struct place *place)
{
	size_t length = 0;

	if (*walk->rest == '/') {
		inode_put(place->directory);
		place->directory = inode_get(root_directory);
		while (*walk->rest == '/')
			walk->rest++;
	}
	for (; *walk->rest && *walk->rest != '/'; walk->rest++) {
		if (length == NAME_MAX)
			return -ENAMETOOLONG;
		place->name[length++] = *walk->rest;
	}
	if (length == 0)
		place->name[length++] = '.';
	place->name[length] = '\0';

	place->slash = *walk->rest == '/';
	while (*walk->rest == '/')
		walk->rest++;
	return 0;
}

/* Puts the target of the symbolic link at the place in front of the rest of the path. */
static int expand_link(struct walk *walk, const struct place *place)
{
	if (++walk->links_followed > LINKS_FOLLOWED_MAX)
		return -ELOOP;
	char *buffer = kmalloc(PATH_MAX);
	if (!buffer)
		return -ENOMEM;

	size_t rest_size = strlen(walk->rest) + 1;
	int length = place->inode->ops->read_link(place->inode, buffer, PATH_MAX);
	if (length <= 0 || length + place->slash + rest_size > PATH_MAX) {
		kfree(buffer, PATH_MAX);
		return length > 0 ? -ENAMETOOLONG : length < 0 ? length : -ENOENT;
	}
	if (place->slash)
		buffer[length++] = '/';
	memcpy(buffer + length, walk->rest, rest_size);
	kfree(walk->buffer, PATH_MAX);
	walk->rest = walk->buffer = buffer;
	return 0;
}

static int walk_to_end(struct walk *walk, bool follow, struct place *place)
{
	for (;;) {
		int error = next_name(walk, place);
		if (!error)
			error = step(place);
		if (error)
			return error;

		bool last = *walk->rest == '\0';
		if (!place->inode)
			return last ? 0 : -ENOENT;
		if (inode_is(place->inode, S_IFLNK) && (follow || !last)) {
			error = expand_link(walk, place);
			if (error)
				return error;
			inode_put(place->inode);
		} else if (last) {
			return 0;
		} else {
			inode_put(place->directory);
			place->directory = place->inode;
		}
		place->inode = NULL;
	}
}

int path_walk(struct inode *start, const char *path, bool follow, struct place *place)
{
	struct walk walk = { .rest = path };

	if (*path == '\0')
		return -ENOENT;
	if (!start)
		start = current_job ? process_current()->files.directory : root_directory;
	place->directory = inode_get(start);
	place->inode = NULL;

	int error = walk_to_end(&walk, follow, place);
	kfree(walk.buffer, PATH_MAX);
	if (error)
		place_release(place);
	return error;
}

void place_release(struct place *place)
{
	inode_put(place->inode);
	inode_put(place->directory);
}

static bool ends_with_slash(const char *path)
{
	return *path && path[strlen(path) - 1] == '/';
}

int path_lookup(struct inode *start, const char *path, bool follow, struct inode **result)
{
	struct place place;
	int error = mutex_lock_killable(&names_lock);

	if (error)
		return error;
	error = path_walk(start, path, follow || ends_with_slash(path), &place);
	mutex_unlock(&names_lock);
	if (error)
		return error;

	error = place_check(&place);
	if (!error)
		*result = inode_get(place.inode);
	place_release(&place);
	return error;
}

int place_check(const struct place *place)
{
	if (!place->inode)
		return -ENOENT;
	return place->slash && !inode_is(place->inode, S_IFDIR) ? -ENOTDIR : 0;
}

/* Finds the entry by which an inode's home knows it. */
static int find_name(struct inode *inode, struct directory_entry *entry)
{
	const char *mounted = mount_name(inode);
	if (mounted) {
		string_copy(entry->name, mounted, sizeof entry->name);
		return 0;
	}
	if (!inode->home)
		return -ENOENT;

	struct inode *home = inode_get(inode->home);
	uint32_t position = 0;
	int more;
	do
		more = home->ops->list(home, &position, entry);
	while (more > 0 && entry->number != inode->number);
	inode_put(home);
	return more > 0 ? 0 : more < 0 ? more : -ENOENT;
}

/* Puts a slash and a name in front of the text at path[*at]. */
static int prepend(char *path, size_t *at, const char *name)
{
	size_t length = strlen(name);

	if (*at <= length)
		return -ERANGE;
	while (length)
		path[--*at] = name[--length];
	path[--*at] = '/';
	return 0;
}

int path_of(struct inode *inode, char *path, size_t size)
{
	struct directory_entry entry;

	if (size == 0)
		return -ERANGE;
	size_t at = size - 1;
	path[at] = '\0';

	int error = inode == root_directory ? prepend(path, &at, "") : 0;
	inode_get(inode);
	while (!error && inode != root_directory) {
		error = find_name(inode, &entry);
		if (!error)
			error = prepend(path, &at, entry.name);
		struct inode *above = inode_get(shortcut(inode, ".."));
		inode_put(inode);
		inode = above;
	}
	inode_put(inode);
	if (error)
		return error;
	memmove(path, path + at, size - at);
	return (int)(size - 1 - at);
}
