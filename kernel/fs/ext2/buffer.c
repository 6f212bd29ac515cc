/*
 * The buffer cache: a fixed number of the disk's blocks, reused least recent first. The kernel is
 * not preempted, so nobody needs to hold a buffer: its bytes stay put until their user sleeps.
 */
#include "kernel/fs/ext2/ext2.h"
#include "lib/string.h"
#include "mm/alloc/kmalloc.h"
#include "mm/frame.h"

#define FRAMES_MIN 8u
#define FRAMES_MAX 64u
#define RAM_SHARE  256 /* between those bounds, one frame in so many */
#define NO_BLOCK   UINT32_MAX

struct buffer {
	struct list link;
	uint32_t block;
	bool dirty;
	bool busy; /* in transfer */
	void *data;
};

static struct list buffers; /* most recently used first */
static uint32_t writes_under_way;
static int write_error;

int buffer_init(void)
{
	uint32_t frames = CLAMP(frames_total / RAM_SHARE, FRAMES_MIN, FRAMES_MAX);

	list_init(&buffers);
	while (frames--) {
		struct page *page = frame_alloc(0);
		if (!page)
			return -ENOMEM;
		for (uint32_t at = 0; at < PAGE_SIZE; at += ext2.block_size) {
			struct buffer *buffer = kmalloc(sizeof *buffer);
			if (!buffer)
				return -ENOMEM;
			buffer->block = NO_BLOCK;
			buffer->data = (char *)page_data(page) + at;
			list_append(&buffers, &buffer->link);
		}
	}
	return 0;
}

static struct buffer *find(uint32_t block)
{
	list_for_each (buffer, &buffers, struct buffer, link)
		if (buffer->block == block)
			return buffer;
	return NULL;
}

/* The block's buffer once it is idle, or NULL if it has none. */
static struct buffer *find_idle(uint32_t block)
{
	struct buffer *buffer;

	while ((buffer = find(block)) && buffer->busy)
		sleep_on(buffer);
	return buffer;
}

static void write_done(void *context, int error)
{
	struct buffer *buffer = context;

	if (error) {
		write_error = error;
		ext2.super.state |= EXT2_STATE_ERRORS;
	}
	buffer->busy = false;
	wake_up(buffer);
	if (--writes_under_way == 0)
		wake_up(&writes_under_way);
}

static void submit_write(struct buffer *buffer)
{
	buffer->dirty = false;
	buffer->busy = true;
	writes_under_way++;
	disk_submit(&(struct disk_request){ .disk = ext2.disk,
					    .direction = DISK_WRITE,
					    .sector = ext2_sectors(buffer->block),
					    .sectors = ext2_sectors(1),
					    .data = buffer->data,
					    .done = write_done,
					    .context = buffer });
}

/* Sleeps until the buffer has been written, if it needs to be, or is out of transfer. */
static void settle(struct buffer *buffer)
{
	if (buffer->dirty && !buffer->busy)
		submit_write(buffer);
	disk_start();
	while (buffer->busy)
		sleep_on(buffer);
}

static void move_to_front(struct buffer *buffer)
{
	list_remove(&buffer->link);
	list_prepend(&buffers, &buffer->link);
}

static int fill(struct buffer *buffer)
{
	buffer->busy = true;
	int error = disk_transfer(ext2.disk, DISK_READ, ext2_sectors(buffer->block),
				  ext2_sectors(1), buffer->data);
	if (error)
		buffer->block = NO_BLOCK;
	buffer->busy = false;
	wake_up(buffer);
	return error;
}

void *buffer_get(uint32_t block, enum buffer_use use)
{
	struct buffer *buffer;

	may_sleep();
	while (!(buffer = find_idle(block))) {
		buffer = container_of(buffers.prev, struct buffer, link);
		if (buffer->dirty || buffer->busy) {
			settle(buffer);
			continue;
		}
		buffer->block = block;
		move_to_front(buffer);
		if (use != BUFFER_CLEAR && fill(buffer) < 0)
			return NULL;
		break;
	}
	move_to_front(buffer);
	if (use == BUFFER_CLEAR)
		memset(buffer->data, 0, ext2.block_size);
	if (use != BUFFER_READ)
		buffer->dirty = true;
	return buffer->data;
}

void buffer_write(uint32_t block)
{
	struct buffer *buffer = find_idle(block);

	if (buffer)
		settle(buffer);
}

void buffer_forget(uint32_t block)
{
	struct buffer *buffer = find_idle(block);

	if (buffer) {
		buffer->block = NO_BLOCK;
		buffer->dirty = false;
	}
}

static struct buffer *first_dirty(void)
{
	list_for_each (buffer, &buffers, struct buffer, link)
		if (buffer->dirty)
			return buffer;
	return NULL;
}

int buffer_sync(void)
{
	/* Submitting may sleep, and the list may be reordered meanwhile. */
	for (struct buffer *buffer; (buffer = first_dirty());)
		submit_write(buffer);
	disk_start();
	while (writes_under_way)
		sleep_on(&writes_under_way);

	int error = write_error;
	write_error = 0;
	return error;
}
