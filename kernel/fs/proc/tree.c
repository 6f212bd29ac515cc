/*
 * The directories of /proc. Nothing is stored: an inode is made when its name is looked up.
 *
 *   /proc/FILE   /proc/self   /proc/sys/vm/SETTING   /proc/PID/FILE   /proc/PID/exe
 */
#include "kernel/fs/path.h"
#include "kernel/fs/proc/proc.h"
#include "lib/format.h"
#include "lib/string.h"
#include "mm/alloc/slab.h"

#define PROC_VOLUME DEVICE(0, 4)
#define PROC_MAGIC  0x9FA0 /* statfs(2) */
#define FIRST_PID   256    /* the position in the root's list at which processes begin */

#define DIRECTORY (S_IFDIR | 0555)
#define LINK      (S_IFLNK | 0777)
#define READABLE  (S_IFREG | 0444)
#define WRITABLE  (S_IFREG | 0644)

/* An inode's number says which it is: its pid, its kind, and its row in a table. */
enum kind {
	ROOT = 1,
	SELF,
	SYS,
	VM,
	PROCESS,
	EXE,
	FILE,
	SETTING
};

#define NUMBER(pid, kind, row) ((uint32_t)(pid) << 12 | (kind) << 8 | (row))
#define PID_OF(number)         ((int)((number) >> 12))
#define KIND_OF(number)        ((enum kind)((number) >> 8 & 0xF))
#define ROW_OF(number)         ((number)&0xFF)

TABLE_DECLARE(proc_files, const struct proc_file);
TABLE_DECLARE(proc_process_files, const struct proc_file);
#define ROWS(table) ((uint32_t)(__stop_table_##table - __start_table_##table))

SLAB_CACHE(node_cache, "proc_node", struct proc_node);

static const struct inode_ops proc_ops;
static struct inode proc_root = {
	.ops = &proc_ops,
	.references = 1,
	.volume = PROC_VOLUME,
	.number = NUMBER(0, ROOT, 0),
	.mode = DIRECTORY,
	.links = 1,
};
MOUNT("proc", proc_root);

static const struct proc_file *file_of(uint32_t number)
{
	if (KIND_OF(number) != FILE)
		return KIND_OF(number) == SETTING ? &proc_setting_file : NULL;
	return (PID_OF(number) ? __start_table_proc_process_files
			       : __start_table_proc_files)[ROW_OF(number)];
}

static const struct setting *setting_of(uint32_t number)
{
	return KIND_OF(number) == SETTING ? __start_table_settings[ROW_OF(number)] : NULL;
}

static uint16_t mode_of(uint32_t number)
{
	if (file_of(number))
		return file_of(number)->store ? WRITABLE : READABLE;
	return KIND_OF(number) == SELF || KIND_OF(number) == EXE ? LINK : DIRECTORY;
}

static void name_of(uint32_t number, char *name, size_t size)
{
	static const char *const fixed[] = {
		[SELF] = "self", [SYS] = "sys", [VM] = "vm", [EXE] = "exe"
	};
	enum kind kind = KIND_OF(number);

	if (kind == PROCESS)
		format_string(name, size, "%d", PID_OF(number));
	else if (kind == SETTING)
		string_copy(name, setting_of(number)->name, size);
	else
		string_copy(name, kind == FILE ? file_of(number)->name : fixed[kind], size);
}

static uint32_t parent_of(uint32_t directory)
{
	return NUMBER(0, KIND_OF(directory) == VM ? SYS : ROOT, 0);
}

/* The number of a directory's child, processes apart; 0 past the last. */
static uint32_t child_of(uint32_t directory, uint32_t row)
{
	int pid = PID_OF(directory);
	uint32_t files = pid ? ROWS(proc_process_files) : ROWS(proc_files);

	if (KIND_OF(directory) == SYS)
		return row == 0 ? NUMBER(0, VM, 0) : 0;
	if (KIND_OF(directory) == VM)
		return row < ROWS(settings) ? NUMBER(0, SETTING, row) : 0;
	if (row < files)
		return NUMBER(pid, FILE, row);
	if (row == files)
		return NUMBER(pid, pid ? EXE : SELF, 0);
	return row == files + 1 && !pid ? NUMBER(0, SYS, 0) : 0;
}

static int list(struct inode *directory, uint32_t *position, struct directory_entry *entry)
{
	static const char *const dots[] = { ".", ".." };
	uint32_t at = *position;
	uint32_t number = directory->number;

	if (at < ARRAY_SIZE(dots)) {
		number = at ? parent_of(number) : number;
		string_copy(entry->name, dots[at], sizeof entry->name);
	} else {
		number = child_of(number, at - ARRAY_SIZE(dots));
		if (!number && directory == &proc_root && at <= INT32_MAX) {
			struct process *next = proc_process_from((int)at - FIRST_PID);

			number = next ? NUMBER(next->job.pid, PROCESS, 0) : 0;
			at = FIRST_PID + PID_OF(number);
		}
		if (!number)
			return 0;
		name_of(number, entry->name, sizeof entry->name);
	}
	entry->number = number;
	entry->kind = mode_of(number) & S_IFMT;
	*position = at + 1;
	return 1;
}

/* Returns 0 if there is no such name. */
static uint32_t find(uint32_t directory, const char *name)
{
	char known[NAME_MAX + 1];
	uint32_t number = 0;
	int pid = 0;

	if (KIND_OF(directory) == ROOT && proc_parse_number(name, &pid))
		return process_find(pid) ? NUMBER(pid, PROCESS, 0) : 0;
	if (PID_OF(directory) && !process_find(PID_OF(directory)))
		return 0;
	for (uint32_t row = 0; (number = child_of(directory, row)); row++) {
		name_of(number, known, sizeof known);
		if (strcmp(name, known) == 0)
			break;
	}
	return number;
}

static int lookup(struct inode *directory, const char *name, struct inode **result)
{
	uint32_t number = find(directory->number, name);

	if (!number)
		return -ENOENT;

	struct proc_node *node = slab_alloc(&node_cache);
	if (!node)
		return -ENOMEM;
	node->inode = (struct inode){
		.ops = &proc_ops,
		.file_ops = file_of(number) && file_of(number)->ops ? file_of(number)->ops
								    : &proc_file_ops,
		.references = 1,
		.volume = PROC_VOLUME,
		.number = number,
		.mode = mode_of(number),
		.links = 1,
	};
	node->pid = PID_OF(number);
	node->file = file_of(number);
	node->setting = setting_of(number);
	*result = &node->inode;
	return 0;
}

static int read_link(struct inode *link, char *target, size_t size)
{
	if (KIND_OF(link->number) == SELF) {
		char digits[sizeof "2147483647"];
		size_t length = format_string(digits, sizeof digits, "%d", current_job->pid);

		memcpy(target, digits, MIN(length, size));
		return (int)MIN(length, size);
	}

	struct process *process = process_find(PID_OF(link->number));
	if (!process || !process->program)
		return -ENOENT;

	struct inode *program = inode_get(process->program);
	int length = path_of(program, target, size);
	inode_put(program);
	return length;
}

static void release(struct inode *inode)
{
	slab_free(&node_cache, container_of(inode, struct proc_node, inode));
}

static void usage(struct volume_usage *volume)
{
	*volume = (struct volume_usage){ .magic = PROC_MAGIC, .block_size = PAGE_SIZE };
}

static const struct inode_ops proc_ops = {
	.lookup = lookup,
	.list = list,
	.read_link = read_link,
	.release = release,
	.usage = usage,
};
