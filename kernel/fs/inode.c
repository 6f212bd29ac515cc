/* What all inodes have in common: references and time stamps. */
#include "kernel/fs/inode.h"
#include "lib/clock.h"
#include "lib/errno.h"

void inode_put(struct inode *inode)
{
	while (inode && --inode->references == 0) {
		struct inode *home = inode->home;
		inode->home = NULL;
		if (inode->ops->release)
			inode->ops->release(inode);
		inode = home;
	}
}

void inode_set_home(struct inode *inode, struct inode *directory)
{
	struct inode *old = inode->home;

	inode->home = inode_get(directory);
	inode_put(old);
}

void inode_changed(struct inode *inode)
{
	inode->change_time = clock_date_ns() / NS_PER_SECOND;
	inode->dirty = true;
}

void inode_modified(struct inode *inode)
{
	inode_changed(inode);
	inode->modify_time = inode->change_time;
}

void inode_object_get(struct object *object)
{
	inode_get(inode_of(object));
}

void inode_object_put(struct object *object)
{
	inode_put(inode_of(object));
}

struct inode *inode_of(struct object *object)
{
	if (object->ops->put != inode_object_put)
		return NULL;
	return container_of(object, struct inode, object);
}

int inode_resize(struct inode *inode, uint64_t size)
{
	if (!inode_is(inode, S_IFREG) || !inode->ops->resize)
		return inode_is(inode, S_IFDIR) ? -EISDIR : -EINVAL;
	if (inode->runners)
		return -ETXTBSY;

	int error = mutex_lock_killable(&inode->lock);
	if (error)
		return error;
	error = inode->ops->resize(inode, size);
	if (!error)
		inode_modified(inode);
	mutex_unlock(&inode->lock);
	return error;
}

int inode_sync(struct inode *inode, uint32_t first, uint32_t end)
{
	int page_error = inode->object.ops ? object_sync(&inode->object, first, end) : 0;
	int error = inode->ops->sync ? inode->ops->sync(inode) : 0;

	return error ? error : page_error;
}

void inode_init_nameless(struct inode *inode, const struct inode_ops *ops, uint32_t volume,
			 uint16_t mode)
{
	static uint32_t last_number;

	*inode = (struct inode){
		.ops = ops, .references = 1, .volume = volume, .number = ++last_number, .mode = mode
	};
	inode_modified(inode);
}
