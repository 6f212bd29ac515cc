/* The calls that take a path and open, make, remove or move what it names. */
#include "kernel/fs/names.h"
#include "kernel/fs/path.h"
#include "kernel/process/process.h"
#include "kernel/syscall/files.h"
#include "mm/alloc/kmalloc.h"

#define RENAME_NOREPLACE 1
#define UMASK_BITS       0777

/* A caller's path, and the directory at which it begins (NULL for the working directory). */
struct user_path {
	struct inode *start;
	char *text;
	char short_text[128]; /* saves an allocation for nearly every path */
};

/* Returns 0 or an error. Either way, user_path_free must follow. */
static int user_path_get(struct user_path *path, int directory, uaddr_t text)
{
	path->start = NULL;
	path->text = path->short_text;
	int length = copy_string_from_user(path->text, text, sizeof path->short_text);
	if (length == -ENAMETOOLONG) {
		path->text = kmalloc(PATH_MAX);
		length = path->text ? copy_string_from_user(path->text, text, PATH_MAX) : -ENOMEM;
	}
	if (length < 0)
		return length;
	if (directory == AT_FDCWD || path->text[0] == '/')
		return 0;

	const struct file *file = descriptor_file(directory);
	if (!file)
		return -EBADF;
	path->start = file->inode;
	return 0;
}

static void user_path_free(struct user_path *path)
{
	if (path->text != path->short_text)
		kfree(path->text, PATH_MAX);
}

int user_path_lookup(int directory, uaddr_t text, uint32_t flags, struct inode **result)
{
	struct user_path path;
	int error = user_path_get(&path, directory, text);

	if (!error && path.text[0] == '\0' && flags & AT_EMPTY_PATH)
		*result = inode_get(path.start ? path.start : process_current()->files.directory);
	else if (!error)
		error = path_lookup(path.start, path.text, !(flags & AT_SYMLINK_NOFOLLOW), result);
	user_path_free(&path);
	return error;
}

int descriptor_inode(int descriptor, struct inode **result)
{
	const struct file *file = descriptor_file(descriptor);

	if (!file)
		return -EBADF;
	*result = inode_get(file->inode);
	return 0;
}

SYSCALL(295, openat, int directory, uaddr_t name, uint32_t flags, uint32_t mode)
{
	struct user_path path;
	struct file *file;

	/* The descriptor comes first, so that for want of one no file is made or emptied. */
	int error = descriptor_reserve(0);
	if (error < 0)
		return error;
	error = user_path_get(&path, directory, name);
	if (!error)
		error = names_open(path.start, path.text, flags, mode, &file);
	user_path_free(&path);
	return error ? error : descriptor_add(file, 0, flags & O_CLOEXEC);
}

SYSCALL(5, open, uaddr_t name, uint32_t flags, uint32_t mode)
{
	return sys_openat(AT_FDCWD, name, flags, mode);
}

SYSCALL(8, creat, uaddr_t name, uint32_t mode)
{
	return sys_open(name, O_CREAT | O_WRONLY | O_TRUNC, mode);
}

static int create(int directory, uaddr_t name, uint16_t mode, uint32_t device, const char *target)
{
	struct user_path path;
	int error = user_path_get(&path, directory, name);

	if (!error)
		error = names_create(path.start, path.text, mode, device, target);
	user_path_free(&path);
	return error;
}

SYSCALL(296, mkdirat, int directory, uaddr_t name, uint32_t mode)
{
	return create(directory, name, S_IFDIR | (mode & MODE_PERMISSIONS), 0, NULL);
}

SYSCALL(39, mkdir, uaddr_t name, uint32_t mode)
{
	return sys_mkdirat(AT_FDCWD, name, mode);
}

SYSCALL(297, mknodat, int directory, uaddr_t name, uint32_t mode, uint32_t device)
{
	switch (mode & S_IFMT) {
	case 0:
		return create(directory, name, mode | S_IFREG, 0, NULL);
	case S_IFREG:
	case S_IFIFO:
	case S_IFSOCK:
		return create(directory, name, mode, 0, NULL);
	case S_IFCHR:
	case S_IFBLK:
		return create(directory, name, mode, device, NULL);
	default:
		return (mode & S_IFMT) == S_IFDIR ? -EPERM : -EINVAL;
	}
}

SYSCALL(14, mknod, uaddr_t name, uint32_t mode, uint32_t device)
{
	return sys_mknodat(AT_FDCWD, name, mode, device);
}

SYSCALL(304, symlinkat, uaddr_t target_text, int directory, uaddr_t name)
{
	struct user_path target;
	int error = user_path_get(&target, AT_FDCWD, target_text);

	if (!error)
		error = *target.text ? create(directory, name, S_IFLNK | 0777, 0, target.text)
				     : -ENOENT;
	user_path_free(&target);
	return error;
}

SYSCALL(83, symlink, uaddr_t target, uaddr_t name)
{
	return sys_symlinkat(target, AT_FDCWD, name);
}

SYSCALL(303, linkat, int old_directory, uaddr_t old, int new_directory, uaddr_t new, uint32_t flags)
{
	struct user_path path;
	struct inode *inode;

	if (flags & ~(AT_SYMLINK_FOLLOW | AT_EMPTY_PATH))
		return -EINVAL;
	if (!(flags & AT_SYMLINK_FOLLOW))
		flags |= AT_SYMLINK_NOFOLLOW;
	int error = user_path_lookup(old_directory, old, flags, &inode);
	if (error)
		return error;
	error = user_path_get(&path, new_directory, new);
	if (!error)
		error = names_link(inode, path.start, path.text);
	user_path_free(&path);
	inode_put(inode);
	return error;
}

SYSCALL(9, link, uaddr_t old, uaddr_t new)
{
	return sys_linkat(AT_FDCWD, old, AT_FDCWD, new, 0);
}

SYSCALL(301, unlinkat, int directory, uaddr_t name, uint32_t flags)
{
	struct user_path path;

	if (flags & ~AT_REMOVEDIR)
		return -EINVAL;
	int error = user_path_get(&path, directory, name);
	if (!error)
		error = names_remove(path.start, path.text, flags & AT_REMOVEDIR);
	user_path_free(&path);
	return error;
}

SYSCALL(10, unlink, uaddr_t name)
{
	return sys_unlinkat(AT_FDCWD, name, 0);
}

SYSCALL(40, rmdir, uaddr_t name)
{
	return sys_unlinkat(AT_FDCWD, name, AT_REMOVEDIR);
}

SYSCALL(353, renameat2, int old_directory, uaddr_t old_name, int new_directory, uaddr_t new_name,
	uint32_t flags)
{
	struct user_path old, new = { 0 };

	if (flags & ~RENAME_NOREPLACE)
		return -EINVAL;
	int error = user_path_get(&old, old_directory, old_name);
	if (!error)
		error = user_path_get(&new, new_directory, new_name);
	if (!error)
		error = names_rename(old.start, old.text, new.start, new.text, flags == 0);
	user_path_free(&old);
	user_path_free(&new);
	return error;
}

SYSCALL(302, renameat, int old_directory, uaddr_t old, int new_directory, uaddr_t new)
{
	return sys_renameat2(old_directory, old, new_directory, new, 0);
}

SYSCALL(38, rename, uaddr_t old, uaddr_t new)
{
	return sys_renameat2(AT_FDCWD, old, AT_FDCWD, new, 0);
}

/* Takes over the reference. */
static int change_directory(struct inode *inode)
{
	struct files *files = &process_current()->files;
	struct inode *old = files->directory;

	if (!inode_is(inode, S_IFDIR)) {
		inode_put(inode);
		return -ENOTDIR;
	}
	files->directory = inode;
	inode_put(old);
	return 0;
}

SYSCALL(12, chdir, uaddr_t name)
{
	struct inode *inode;
	int error = user_path_lookup(AT_FDCWD, name, 0, &inode);

	return error ? error : change_directory(inode);
}

SYSCALL(133, fchdir, int fd)
{
	struct inode *inode;
	int error = descriptor_inode(fd, &inode);

	return error ? error : change_directory(inode);
}

SYSCALL(183, getcwd, uaddr_t buffer, size_t size)
{
	char *path = kmalloc(PATH_MAX);
	if (!path)
		return -ENOMEM;

	int result = path_of(process_current()->files.directory, path, MIN(size, PATH_MAX));
	if (result == -ERANGE && size >= PATH_MAX)
		result = -ENAMETOOLONG;
	if (result >= 0)
		result = copy_to_user(buffer, path, result + 1) < 0 ? -EFAULT : result + 1;
	kfree(path, PATH_MAX);
	return result;
}

SYSCALL(60, umask, uint32_t mask)
{
	struct files *files = &process_current()->files;
	int old = files->umask;

	files->umask = mask & UMASK_BITS;
	return old;
}
