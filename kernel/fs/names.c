/*
 * The rules for making, removing and moving names, which are the same on every file system. Each
 * call holds names_lock from its first lookup to its last change.
 */
#include "kernel/fs/names.h"
#include "kernel/fs/path.h"
#include "kernel/process/process.h"
#include "lib/errno.h"
#include "lib/string.h"

/* Takes the lock and walks the path. After success, `leave` undoes both. */
static int enter(struct inode *start, const char *path, bool follow, struct place *place)
{
	int error = mutex_lock_killable(&names_lock);

	if (!error && (error = path_walk(start, path, follow, place)))
		mutex_unlock(&names_lock);
	return error;
}

/* The lock goes first: dropping the last reference to a large file takes a while. */
static void leave(struct place *place)
{
	mutex_unlock(&names_lock);
	place_release(place);
}

/* Whether a new name may be made at the place. */
static int check_vacant(const struct place *place, bool for_directory)
{
	if (place->inode)
		return -EEXIST;
	if (!place->directory->ops->create)
		return -EROFS;
	return place->directory->links == 0 || (place->slash && !for_directory) ? -ENOENT : 0;
}

/* Whether the place's name may be taken from its file. */
static int check_removable(const struct place *place)
{
	int error = place_check(place);

	if (error)
		return error;
	if (!place->directory->ops->unlink)
		return -EROFS;
	bool is_dots = strcmp(place->name, ".") == 0 || strcmp(place->name, "..") == 0;
	return is_dots || place->inode->volume != place->directory->volume ? -EBUSY : 0;
}

static int create_at(struct place *place, uint16_t mode, uint32_t device, const char *link_target)
{
	struct inode *directory = place->directory;
	int error = check_vacant(place, (mode & S_IFMT) == S_IFDIR);

	if (!link_target)
		mode &= ~process_current()->files.umask;
	if (!error)
		error = directory->ops->create(directory, place->name, mode, device, link_target,
					       &place->inode);
	if (!error)
		inode_set_home(place->inode, directory);
	return error;
}

int names_create(struct inode *start, const char *path, uint16_t mode, uint32_t device,
		 const char *link_target)
{
	struct place place;
	int error = enter(start, path, false, &place);

	if (error)
		return error;
	error = create_at(&place, mode, device, link_target);
	leave(&place);
	return error;
}

static int find_or_create(struct inode *start, const char *path, uint32_t flags,
			  uint16_t permissions, struct inode **result)
{
	struct place place;
	int error = enter(start, path, !(flags & (O_EXCL | O_NOFOLLOW)), &place);

	if (error)
		return error;
	if (place.slash)
		error = -EISDIR;
	else if (!place.inode || flags & O_EXCL)
		error = create_at(&place, S_IFREG | (permissions & MODE_PERMISSIONS), 0, NULL);
	if (!error)
		*result = inode_get(place.inode);
	leave(&place);
	return error;
}

int names_open(struct inode *start, const char *path, uint32_t flags, uint16_t permissions,
	       struct file **result)
{
	struct inode *inode;

	if (flags & O_PATH)
		flags &= O_PATH | O_DIRECTORY | O_NOFOLLOW;
	if (flags & O_TMPFILE)
		return -EOPNOTSUPP;
	if (flags & O_CREAT && flags & O_DIRECTORY)
		return -EINVAL;

	int error = flags & O_CREAT ? find_or_create(start, path, flags, permissions, &inode)
				    : path_lookup(start, path, !(flags & O_NOFOLLOW), &inode);
	if (error)
		return error;
	error = file_open(inode, flags, result);
	inode_put(inode);
	return error;
}

int names_link(struct inode *inode, struct inode *start, const char *path)
{
	struct place place;
	int error = enter(start, path, false, &place);

	if (error)
		return error;
	error = check_vacant(&place, false);
	if (!error && inode->volume != place.directory->volume)
		error = -EXDEV;
	if (!error && inode_is(inode, S_IFDIR))
		error = -EPERM;
	if (!error && inode->links == 0)
		error = -ENOENT;
	if (!error)
		error = place.directory->ops->link(place.directory, place.name, inode);
	leave(&place);
	return error;
}

/* Whether a file may be removed by a call that is meant for a directory, or is not. */
static int check_kind(const struct inode *inode, bool directory)
{
	if (inode_is(inode, S_IFDIR) == directory)
		return 0;
	return directory ? -ENOTDIR : -EISDIR;
}

int names_remove(struct inode *start, const char *path, bool directory)
{
	struct place place;
	int error = enter(start, path, false, &place);

	if (error)
		return error;
	error = place.inode ? check_kind(place.inode, directory) : -ENOENT;
	if (!error && strcmp(place.name, ".") == 0)
		error = -EINVAL;
	if (!error)
		error = check_removable(&place);
	if (!error)
		error = place.directory->ops->unlink(place.directory, place.name, place.inode);
	leave(&place);
	return error;
}

static bool lies_within(const struct inode *directory, const struct inode *ancestor)
{
	while (directory && directory != ancestor)
		directory = directory->home;
	return directory != NULL;
}

static int move(const struct place *old, const struct place *new, bool may_replace)
{
	if (old->directory->volume != new->directory->volume)
		return -EXDEV;
	int error = check_removable(old);
	if (error)
		return error;

	bool is_directory = inode_is(old->inode, S_IFDIR);
	if (new->slash && !is_directory)
		return -ENOTDIR;
	if (lies_within(new->directory, old->inode))
		return -EINVAL;
	if (!new->inode || !may_replace)
		error = check_vacant(new, is_directory);
	else if (!(error = check_removable(new)))
		error = check_kind(new->inode, is_directory);
	if (error || new->inode == old->inode)
		return error;

	error = old->directory->ops->rename(old->directory, old->name, old->inode, new->directory,
					    new->name, new->inode);
	if (!error)
		inode_set_home(old->inode, new->directory);
	return error;
}

int names_rename(struct inode *old_start, const char *old_path, struct inode *new_start,
		 const char *new_path, bool may_replace)
{
	struct place old, new;
	int error = enter(old_start, old_path, false, &old);

	if (error)
		return error;
	error = path_walk(new_start, new_path, false, &new);
	if (!error) {
		error = move(&old, &new, may_replace);
		place_release(&new);
	}
	leave(&old);
	return error;
}
