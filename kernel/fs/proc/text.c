/*
 * Reading and writing the files of /proc. An open file keeps the last page of text that it made, so
 * figures that belong together come from one moment however they are read.
 */
#include "kernel/fs/descriptor.h"
#include "kernel/fs/path.h"
#include "kernel/fs/proc/proc.h"
#include "lib/format.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"

#define MOST_OPEN  128 /* each takes a frame that cannot be paged */
#define VALUE_SIZE 64
#define PATH_SIZE  1024

_Static_assert(sizeof(struct proc_text) <= PAGE_SIZE, "a text must not need contiguous frames");

static uint32_t open_count;

void proc_print(struct proc_text *text, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	text->length += format_string_list(text->bytes + text->length,
					   sizeof text->bytes - text->length, format, arguments);
	va_end(arguments);
}

void proc_print_pages(struct proc_text *text, const char *label, uint32_t pages)
{
	proc_print(text, "%-16s%8u kB\n", label, pages * KIB_PER_PAGE);
}

void proc_print_path(struct proc_text *text, struct inode *inode)
{
	char *path = text->bytes + text->length;
	int length = path_of(inode, path, PATH_SIZE);

	if (length < 0) {
		proc_print(text, length == -ENOENT ? "(deleted)" : "(path too long)");
		return;
	}
	for (char *newline = path; (newline = strchr(newline, '\n'));)
		*newline = '?';
	text->length += length;
}

bool proc_parse_number(const char *digits, int *number)
{
	bool negative = *digits == '-';
	const char *at = digits + negative;
	int value = 0;

	do {
		if (*at < '0' || *at > '9' || value >= INT32_MAX / 10)
			return false;
		value = value * 10 + (*at - '0');
	} while (*++at);
	*number = negative ? -value : value;
	return true;
}

static struct proc_node *node_of(const struct file *file)
{
	return container_of(file->inode, struct proc_node, inode);
}

/* The process may have gone during any sleep. Returns false if so. */
static bool find_process(const struct proc_node *node, struct proc_text *text)
{
	text->process = node->pid ? process_find(node->pid) : NULL;
	return !node->pid || text->process;
}

/* Replaces the text with that which follows it. */
static int make_more(const struct proc_node *node, struct proc_text *text)
{
	text->offset += text->length;
	text->length = 0;
	while (text->more && text->length + PROC_ITEM_SIZE < sizeof text->bytes) {
		if (!find_process(node, text))
			return -ESRCH;
		text->more = false;
		node->file->show(text);
	}
	return 0;
}

static int give_text(const struct proc_node *node, struct proc_text *text, struct transfer *to)
{
	int error = 0;

	if (to->offset == 0 || to->offset < text->offset) {
		text->offset = text->length = 0;
		proc_continue(text, 0);
	}
	while (to->left && !error) {
		uint64_t at = to->offset - text->offset;

		if (at < text->length)
			error = transfer_give(to, text->bytes + at,
					      MIN(text->length - at, to->left));
		else if (text->more)
			error = make_more(node, text);
		else
			break;
	}
	return error;
}

static int proc_read(struct file *file, struct transfer *transfer)
{
	struct proc_text *text = file->private;
	int error = mutex_lock_killable(&text->lock);

	if (error)
		return error;
	error = give_text(node_of(file), text, transfer);
	mutex_unlock(&text->lock);
	return error;
}

/* One write is one value. */
static int proc_write(struct file *file, struct transfer *transfer)
{
	char value[VALUE_SIZE];
	uint32_t length = transfer->left;
	struct transfer trial = *transfer; /* a refused value must not count as written */

	if (length >= sizeof value)
		return -EINVAL;
	int error = transfer_take(&trial, value, length);
	if (error)
		return error;
	while (length && strchr(" \r\n", value[length - 1]))
		length--;
	value[length] = '\0';

	if (!find_process(node_of(file), file->private))
		return -ESRCH;
	error = length ? node_of(file)->file->store(file->private, value) : 0;
	if (!error)
		*transfer = trial;
	return error;
}

static int proc_open(struct file *file)
{
	if (file->writable && !node_of(file)->file->store)
		return -EACCES;
	if (!files_may_take_more(open_count >= MOST_OPEN))
		return -ENFILE;

	struct proc_text *text = kmalloc(sizeof *text);
	if (!text)
		return -ENOMEM;
	text->setting = node_of(file)->setting;
	text->more = true;
	file->private = text;
	open_count++;
	return 0;
}

static void proc_close(struct file *file)
{
	kfree(file->private, sizeof(struct proc_text));
	open_count--;
}

const struct file_ops proc_file_ops = {
	.open = proc_open,
	.close = proc_close,
	.read = proc_read,
	.write = proc_write,
};
