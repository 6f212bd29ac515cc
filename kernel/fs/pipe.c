/*
 * Pipes and FIFOs: a queue of frames, taken as they are written and freed as they are read. These
 * frames cannot be paged, so a pipe may always have one, but more only while all pipes together are
 * within their share of RAM.
 */
#include "kernel/fs/pipe.h"
#include "kernel/cpu/usercopy.h"
#include "kernel/process/process.h"
#include "lib/errno.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"
#include "mm/space/commit.h"

#define FRAMES_PER_PIPE 8  /* the limit on their number */
#define RAM_SHARE       16 /* one frame in so many */
#define PIPE_VOLUME     DEVICE(0, 12)

/* The unread bytes in one frame. */
struct piece {
	struct page *page;
	uint16_t start, end;
};

struct pipe {
	struct piece pieces[PIPE_FRAMES];
	uint32_t first, count;
	uint32_t readers, writers;
	uint32_t reader_opens, writer_opens; /* ever, so that a short visit to a FIFO is noticed */
	struct mutex lock;                   /* held during a copy, which may fault */
};

SLAB_CACHE(pipe_cache, "pipe", struct pipe);
SLAB_CACHE(inode_cache, "pipe_inode", struct inode);
static uint32_t frames_in_pipes;

static struct piece *piece_at(struct pipe *pipe, uint32_t place)
{
	return &pipe->pieces[(pipe->first + place) % PIPE_FRAMES];
}

static void drop_first(struct pipe *pipe)
{
	frame_free(piece_at(pipe, 0)->page, 0);
	frames_in_pipes--;
	pipe->first++;
	pipe->count--;
}

static bool may_grow(const struct pipe *pipe)
{
	return pipe->count == 0 ||
	       (pipe->count < PIPE_FRAMES && frames_in_pipes < frames_total / RAM_SHARE &&
		commit_allows_wiring(1, FOR_BULK));
}

static void announce(struct pipe *pipe)
{
	wake_up(pipe);
	file_wake_pollers();
}

static int await_change(struct file *file)
{
	return file->flags & O_NONBLOCK ? -EAGAIN : signal_sleep(file->inode->pipe);
}

static int drain(struct pipe *pipe, struct transfer *transfer)
{
	while (pipe->count && transfer->left) {
		struct piece *piece = piece_at(pipe, 0);
		uint32_t size = MIN(transfer->left, (uint32_t)(piece->end - piece->start));
		if (transfer_give(transfer, (char *)page_data(piece->page) + piece->start, size) <
		    0)
			return -EFAULT;
		piece->start += size;
		if (piece->start == piece->end)
			drop_first(pipe);
	}
	return 0;
}

static int pipe_read(struct file *file, struct transfer *transfer)
{
	struct pipe *pipe = file->inode->pipe;
	int error = 0;

	while (!error && transfer->done == 0) {
		if (pipe->count == 0 && pipe->writers == 0)
			break;
		if (pipe->count == 0) {
			error = await_change(file);
		} else if (!(error = mutex_lock_killable(&pipe->lock))) {
			error = drain(pipe, transfer);
			mutex_unlock(&pipe->lock);
			announce(pipe);
		}
	}
	return error;
}

static int add_piece(struct pipe *pipe, struct transfer *transfer, uint32_t size)
{
	struct page *page = frame_wait() < 0 ? NULL : frame_alloc(0);

	if (!page)
		return -ENOMEM;
	if (transfer_take(transfer, page_data(page), size) < 0) {
		frame_free(page, 0);
		return -EFAULT;
	}
	*piece_at(pipe, pipe->count++) = (struct piece){ .page = page, .end = size };
	frames_in_pipes++;
	return 0;
}

/* Whether so many bytes fit after those in the last frame. */
static bool fits_in_last(struct pipe *pipe, uint32_t size)
{
	return pipe->count && piece_at(pipe, pipe->count - 1)->end + size <= PAGE_SIZE;
}

/* A write of up to a page (PIPE_BUF) is never split, so it is never mixed with another. */
static bool has_room(struct pipe *pipe, const struct transfer *transfer)
{
	return may_grow(pipe) || fits_in_last(pipe, transfer->left);
}

static int fill(struct pipe *pipe, struct transfer *transfer)
{
	int error = 0;

	while (!error && transfer->left && has_room(pipe, transfer)) {
		uint32_t size = MIN(transfer->left, PAGE_SIZE);
		struct piece *last = piece_at(pipe, pipe->count - 1);
		if (!fits_in_last(pipe, size))
			error = add_piece(pipe, transfer, size);
		else if (!(error = transfer_take(transfer, page_data(last->page) + last->end,
						 size)))
			last->end += size;
	}
	return error;
}

static int pipe_write(struct file *file, struct transfer *transfer)
{
	struct pipe *pipe = file->inode->pipe;
	int error = 0;

	while (!error && transfer->left) {
		if (pipe->readers == 0) {
			signal_send(process_current(), SIGPIPE);
			error = -EPIPE;
		} else if (!has_room(pipe, transfer)) {
			error = await_change(file);
		} else if (!(error = mutex_lock_killable(&pipe->lock))) {
			error = fill(pipe, transfer);
			mutex_unlock(&pipe->lock);
			announce(pipe);
		}
	}
	return error;
}

static unsigned pipe_poll(struct file *file)
{
	const struct pipe *pipe = file->inode->pipe;
	bool hung_up = pipe->writers == 0 && pipe->writer_opens > 0;
	unsigned ready = 0;

	if (file->readable)
		ready |= (pipe->count ? POLLIN : 0) | (hung_up ? POLLHUP : 0);
	if (file->writable)
		ready |= (may_grow(pipe) ? POLLOUT : 0) | (pipe->readers ? 0 : POLLERR);
	return ready;
}

static int pipe_control(struct file *file, uint32_t request, uaddr_t argument)
{
	struct pipe *pipe = file->inode->pipe;
	uint32_t unread = 0;

	if (request != FIONREAD)
		return -ENOTTY;
	for (uint32_t i = 0; i < pipe->count; i++)
		unread += piece_at(pipe, i)->end - piece_at(pipe, i)->start;
	return copy_to_user(argument, &unread, sizeof unread);
}

static uint64_t pipe_bytes_held(struct file *file)
{
	const struct pipe *pipe = file->inode->pipe;

	return pipe->count * PAGE_SIZE / (pipe->readers + pipe->writers);
}

static void pipe_close(struct file *file)
{
	struct pipe *pipe = file->inode->pipe;

	pipe->readers -= file->readable;
	pipe->writers -= file->writable;
	announce(pipe);
	if (pipe->readers || pipe->writers)
		return;
	while (pipe->count)
		drop_first(pipe);
	slab_free(&pipe_cache, pipe);
	pledged_frames--;
	file->inode->pipe = NULL;
}

static int attach(struct inode *inode)
{
	if (inode->pipe)
		return 0;
	if (!files_may_take_more(pipe_cache.objects >= frames_total / FRAMES_PER_PIPE))
		return -ENFILE;

	struct pipe *pipe = slab_alloc(&pipe_cache);
	if (inode->pipe) { /* another got there while we slept */
		slab_free(&pipe_cache, pipe);
	} else if (pipe) {
		inode->pipe = pipe;
		pledged_frames++;
	}
	return inode->pipe ? 0 : -ENOMEM;
}

/* Whoever opens one end of a FIFO waits for someone to open the other. */
static int await_other_end(struct file *file)
{
	struct pipe *pipe = file->inode->pipe;
	const uint32_t *opens = file->readable ? &pipe->writer_opens : &pipe->reader_opens;
	uint32_t opens_before = *opens;
	int error = 0;

	if (file->inode->volume == PIPE_VOLUME || (pipe->readers && pipe->writers))
		return 0;
	if (file->flags & O_NONBLOCK)
		return file->readable ? 0 : -ENXIO;
	while (!error && *opens == opens_before)
		error = signal_sleep(pipe);
	return error;
}

static int pipe_open(struct file *file)
{
	int error = file->readable || file->writable ? attach(file->inode) : -EINVAL;
	if (error)
		return error;

	struct pipe *pipe = file->inode->pipe;
	pipe->readers += file->readable;
	pipe->reader_opens += file->readable;
	pipe->writers += file->writable;
	pipe->writer_opens += file->writable;
	announce(pipe);
	error = await_other_end(file);
	if (error)
		pipe_close(file);
	return error;
}

const struct file_ops pipe_ops = {
	.open = pipe_open,
	.close = pipe_close,
	.read = pipe_read,
	.write = pipe_write,
	.poll = pipe_poll,
	.control = pipe_control,
	.bytes_held = pipe_bytes_held,
	.stream = true,
};

static void release_inode(struct inode *inode)
{
	slab_free(&inode_cache, inode);
}

int pipe_create(uint32_t flags, struct file *ends[2])
{
	static const struct inode_ops ops = { .release = release_inode };
	struct inode *inode = slab_alloc(&inode_cache);

	if (!inode)
		return -ENOMEM;
	inode_init_nameless(inode, &ops, PIPE_VOLUME, S_IFIFO | 0600);
	int error = file_open(inode, O_RDONLY | flags, &ends[0]);
	if (!error && (error = file_open(inode, O_WRONLY | flags, &ends[1])))
		file_put(ends[0]);
	inode_put(inode);
	return error;
}
