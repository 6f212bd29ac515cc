/*
 * /proc: files whose text is made when they are read, in the formats of Linux's proc(5). A file is
 * one function that prints, and it registers itself.
 */
#pragma once

#include "kernel/fs/file.h"
#include "kernel/process/process.h"
#include "lib/setting.h"

/* A file being read. Its text is made about a page at a time, however long it is. */
struct proc_text {
	struct process *process;       /* in /proc/PID; not to be used after a sleep */
	const struct setting *setting; /* in /proc/sys/vm */

	/* A list prints one item a call: that at `cursor`, from 0. See proc_continue. */
	uint32_t cursor;
	bool more;

	struct mutex lock;
	uint64_t offset; /* of bytes[0] in the file */
	uint32_t length;
	char bytes[PAGE_SIZE - 64];
};

/* There is room for this much in each item of a list. */
#define PROC_ITEM_SIZE 1536

struct proc_file {
	const char *name;
	void (*show)(struct proc_text *text);

	/* Optional. Takes a value that was written, without its newline. Returns 0 or an error. */
	int (*store)(struct proc_text *text, const char *value);

	const struct file_ops *ops; /* instead of both, for a file that is not text */
};

/* These define /proc/NAME and /proc/PID/NAME. The body of `show` follows. */
#define PROC_FILE(name)         PROC_DEFINE(proc_files, name, NULL)
#define PROC_PROCESS_FILE(name) PROC_DEFINE(proc_process_files, name, NULL)
#define PROC_DEFINE(table, name, store)                                                            \
	static void show_##name(struct proc_text *text);                                           \
	static const struct proc_file name##_file = { #name, show_##name, store, NULL };           \
	TABLE_ADD(table, name##_file);                                                             \
	static void show_##name(struct proc_text *text)

void proc_print(struct proc_text *text, const char *format, ...) PRINTF_LIKE(2);

/* Prints a line such as "MemFree:      120 kB". */
void proc_print_pages(struct proc_text *text, const char *label, uint32_t pages);

/* Prints a file's path, on one line. May sleep. */
void proc_print_path(struct proc_text *text, struct inode *inode);

/* Asks for another call of `show`, with this cursor. */
static inline void proc_continue(struct proc_text *text, uint32_t cursor)
{
	text->cursor = cursor;
	text->more = true;
}

/* Reads a whole string as a decimal number, perhaps negative. */
bool proc_parse_number(const char *digits, int *number);

/* The process with the lowest pid from this one up, or NULL. */
struct process *proc_process_from(int pid);

/* Linux's letter for what the process is doing: R, S, D, T or Z. */
char proc_state_letter(const struct process *process);
const char *proc_state_word(const struct process *process);

/* The process's address space, or for a zombie an empty one. */
const struct space *proc_space(const struct process *process);

/* How many of the pages present in a space belong to files or shared memory. NULL has none. */
uint32_t proc_backed_pages(struct space *space);

/* What the tree knows of an inode, for the operations on open files. */
struct proc_node {
	struct inode inode;
	int pid; /* 0 outside /proc/PID */
	const struct proc_file *file;
	const struct setting *setting;
};

extern const struct file_ops proc_file_ops;
extern const struct proc_file proc_setting_file;
