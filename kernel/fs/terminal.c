/* The terminal as programs see it: reading, writing, its modes, and job control. */
#include "kernel/fs/terminal.h"
#include "drivers/console.h"
#include "kernel/cpu/usercopy.h"
#include "kernel/fs/file.h"
#include "kernel/process/process.h"
#include "lib/clock.h"
#include "lib/errno.h"
#include "lib/string.h"

#define CHUNK        256u
#define NS_PER_VTIME (100 * NS_PER_MS)

struct termios terminal_modes = {
	.input = ICRNL | IUTF8,
	.output = OPOST | ONLCR,
	.control = B38400 | CS8 | CREAD,
	.local = ISIG | ICANON | ECHO | ECHOE | ECHOK | ECHOCTL | ECHOKE | IEXTEN,
	/* Ctrl-C, Ctrl-\, Delete, Ctrl-U, Ctrl-D, Ctrl-Z and Ctrl-W. */
	.keys = { [VINTR] = 003,
		  [VQUIT] = 034,
		  [VERASE] = 0177,
		  [VKILL] = 025,
		  [VEOF] = 004,
		  [VSUSP] = 032,
		  [VWERASE] = 027,
		  [VMIN] = 1 },
};

int terminal_foreground = INIT_PID;
static int session = INIT_PID;
static struct winsize window = { .rows = CONSOLE_ROWS, .columns = CONSOLE_COLUMNS };

void terminal_start(void)
{
	if (console_is_raw)
		terminal_modes.input = terminal_modes.output = terminal_modes.local = 0;
	console_on_input = line_receive;
	line_receive();
}

void terminal_output(const char *bytes, size_t count)
{
	bool adds_returns = terminal_modes.output & OPOST && terminal_modes.output & ONLCR;
	const char *end = bytes + count, *newline;

	while (adds_returns && (newline = memchr(bytes, '\n', end - bytes))) {
		console_write(bytes, newline - bytes);
		console_write("\r\n", 2);
		bytes = newline + 1;
	}
	console_write(bytes, end - bytes);
}

/* A job in the background is stopped with the signal, and tries again when it is continued. */
static int check_foreground(int signal)
{
	struct process *process = process_current();

	if (console_is_raw || process->session != session || process->group == terminal_foreground)
		return 0;
	if (signal_is_refused(process, signal))
		return signal == SIGTTIN ? -EIO : 0;
	signal_send_group(process->group, signal);
	return -ERESTART;
}

/* Waits for input. Returns -ETIMEDOUT when, by VMIN and VTIME, the read should end without more. */
static int await_input(const struct file *file, uint32_t done)
{
	bool edited = terminal_modes.local & ICANON;
	uint32_t least = edited ? 1 : terminal_modes.keys[VMIN];
	uint64_t patience = edited ? 0 : terminal_modes.keys[VTIME] * NS_PER_VTIME;
	bool timed = least == 0 || (done > 0 && patience > 0);
	uint64_t deadline = timed ? clock_ns() + patience : NO_DEADLINE;
	int error = check_foreground(SIGTTIN);

	while (!error && !line_is_ready()) {
		if (done > 0 && done >= least)
			return -ETIMEDOUT;
		if (file->flags & O_NONBLOCK)
			return -EAGAIN;
		error = signal_sleep_until(&terminal_modes, deadline);
		if (!error)
			error = check_foreground(SIGTTIN);
	}
	return error;
}

static int terminal_read(struct file *file, struct transfer *transfer)
{
	char chunk[CHUNK];
	bool ended = false;
	int error = 0;

	while (!error && !ended && transfer->left && !(error = await_input(file, transfer->done))) {
		/* Input cannot be put back, so try the buffer before taking any. */
		struct transfer trial = *transfer;
		error = transfer_give(&trial, "", 1);
		if (!error)
			error = transfer_give(transfer, chunk,
					      line_take(chunk, MIN(transfer->left, CHUNK), &ended));
	}
	return error == -ETIMEDOUT ? 0 : error;
}

static int terminal_write(struct file *file, struct transfer *transfer)
{
	char chunk[CHUNK];
	int error = terminal_modes.local & TOSTOP ? check_foreground(SIGTTOU) : 0;

	while (!error && transfer->left) {
		uint32_t size = MIN(transfer->left, CHUNK);
		error = transfer_take(transfer, chunk, size);
		if (!error)
			terminal_output(chunk, size);
		if (transfer->done % PAGE_SIZE == 0)
			thread_pause();
	}
	return error;
}

static unsigned terminal_poll(struct file *file)
{
	return POLLOUT | (line_is_ready() ? POLLIN : 0);
}

static int set_modes(uaddr_t argument, bool discard)
{
	struct termios modes;
	int error = check_foreground(SIGTTOU);

	if (error || (error = copy_from_user(&modes, argument, sizeof modes)))
		return error;
	terminal_modes = modes;
	if (discard)
		line_discard();
	line_modes_changed();
	return 0;
}

static int set_foreground(uaddr_t argument)
{
	int group;
	int error = check_foreground(SIGTTOU);

	if (error || (error = copy_from_user(&group, argument, sizeof group)))
		return error;
	if (process_current()->session != session)
		return -ENOTTY;
	process_for_each (process) {
		if (process->group == group && process->session == session) {
			terminal_foreground = group;
			return 0;
		}
	}
	return group < 0 ? -EINVAL : -EPERM;
}

static int set_window(uaddr_t argument)
{
	struct winsize size;

	if (copy_from_user(&size, argument, sizeof size) < 0)
		return -EFAULT;
	if (memcmp(&size, &window, sizeof size) != 0)
		signal_send_group(terminal_foreground, SIGWINCH);
	window = size;
	return 0;
}

static int take_control(void)
{
	const struct process *process = process_current();

	if (process->session != process->job.pid)
		return -EPERM;
	session = process->session;
	terminal_foreground = process->group;
	return 0;
}

static int give_number(uaddr_t argument, int number)
{
	return copy_to_user(argument, &number, sizeof number);
}

static int terminal_control(struct file *file, uint32_t request, uaddr_t argument)
{
	/* A raw console's input is a stream of data, which no program should prompt for. */
	if (console_is_raw && !file->writable && request != FIONREAD)
		return -ENOTTY;

	switch (request) {
	case TCGETS:
		return copy_to_user(argument, &terminal_modes, sizeof terminal_modes);
	case TCSETS:
	case TCSETSW:
	case TCSETSF:
		return set_modes(argument, request == TCSETSF);
	case TCFLSH:
		if (argument == TCIFLUSH || argument == TCIOFLUSH)
			line_discard();
		return argument <= TCIOFLUSH ? 0 : -EINVAL;
	case TCSBRK: /* tcdrain: output is never queued */
		return 0;
	case TIOCOUTQ:
		return give_number(argument, 0);
	case FIONREAD:
		return give_number(argument, (int)line_available());
	case TIOCSCTTY:
		return take_control();
	case TIOCGSID:
		return give_number(argument, session);
	case TIOCGPGRP:
		return give_number(argument, terminal_foreground);
	case TIOCSPGRP:
		return set_foreground(argument);
	case TIOCGWINSZ:
		return copy_to_user(argument, &window, sizeof window);
	case TIOCSWINSZ:
		return set_window(argument);
	default:
		return -ENOTTY;
	}
}

const struct file_ops terminal_ops = {
	.read = terminal_read,
	.write = terminal_write,
	.poll = terminal_poll,
	.control = terminal_control,
	.stream = true,
};
