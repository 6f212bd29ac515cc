/* A local descriptor table for each process that asks: segmentation on top of paging. */
#include "kernel/hooks.h"
#include "kernel/process/process.h"
#include "kernel/syscall/segment.h"
#include "kernel/syscall/syscall.h"
#include "lib/plug.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"

#define LDT_COUNT 512
#define LDT_SIZE  (LDT_COUNT * sizeof(uint64_t))

enum ldt_function {
	LDT_READ = 0,
	LDT_WRITE_OLD = 1,
	LDT_WRITE = 0x11,
};

struct local_table {
	const struct job *owner;
	uint64_t *descriptors;
	struct list link;
};

static struct list tables = LIST_EMPTY(tables);

/* The running process's, or NULL. */
static uint64_t *own_descriptors(void)
{
	list_for_each (table, &tables, struct local_table, link)
		if (table->owner == current_job)
			return table->descriptors;
	return NULL;
}

static void load_own(void)
{
	segment_load_local_table(own_descriptors(), LDT_SIZE);
	switch_hook = list_is_empty(&tables) ? NULL : load_own;
}

/* Returns the descriptors of a new, empty table; or NULL. May sleep. */
static uint64_t *add_table(const struct job *owner)
{
	struct local_table *table = kmalloc(sizeof *table);

	if (!table || !(table->descriptors = kmalloc(LDT_SIZE))) {
		kfree(table, sizeof *table);
		return NULL;
	}
	table->owner = owner;
	list_append(&tables, &table->link);
	return table->descriptors;
}

static int copy_table(struct process *child)
{
	if (!own_descriptors())
		return 0;

	uint64_t *copy = add_table(&child->job);
	if (!copy)
		return -ENOMEM;
	memcpy(copy, own_descriptors(), LDT_SIZE);
	return 0;
}

static void remove_table(struct process *process)
{
	list_for_each (table, &tables, struct local_table, link) {
		if (table->owner != &process->job)
			continue;
		list_remove(&table->link);
		kfree(table->descriptors, LDT_SIZE);
		kfree(table, sizeof *table);
		load_own();
	}
}

PLUG_IN(segments)
{
	static struct hooks hooks = { .fork = copy_table, .program_ends = remove_table };

	list_append(&all_hooks, &hooks.link);
}

static int ldt_read(uaddr_t buffer, size_t size)
{
	size = own_descriptors() ? MIN(size, LDT_SIZE) : 0;
	return copy_to_user(buffer, own_descriptors(), size) ? -EFAULT : (int)size;
}

static int ldt_write(uaddr_t address, size_t size, bool old_form)
{
	struct user_desc wish;

	if (size != sizeof(wish))
		return -EINVAL;
	if (copy_from_user(&wish, address, sizeof(wish)))
		return -EFAULT;

	bool conforming = wish.code && wish.downward;
	if (wish.entry >= LDT_COUNT || (conforming && (old_form || !wish.absent)))
		return -EINVAL;

	uint64_t *descriptors = own_descriptors() ? own_descriptors() : add_table(current_job);
	if (!descriptors)
		return -ENOMEM;
	descriptors[wish.entry] =
		old_form && !wish.base && !wish.limit ? 0 : user_desc_encode(&wish);
	load_own();
	return 0;
}

SYSCALL(123, modify_ldt, enum ldt_function function, uaddr_t address, size_t size)
{
	if (function == LDT_READ)
		return ldt_read(address, size);
	if (function == LDT_WRITE || function == LDT_WRITE_OLD)
		return ldt_write(address, size, function == LDT_WRITE_OLD);
	return -ENOSYS;
}
