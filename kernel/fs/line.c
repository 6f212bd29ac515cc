/*
 * The terminal's input: echo, line editing, and the keys that send signals. It runs in the
 * console's interrupt. A raw console has none of these, and only marks the end of its input.
 *
 *	      taken            ready          typed
 *	... ----|-- whole lines --|-- the line being edited --|---- ...
 */
#include "drivers/console.h"
#include "kernel/fs/file.h"
#include "kernel/fs/terminal.h"
#include "kernel/signal/signal.h"

#define CAPACITY     4096u
#define CONTROL(key) ((key) ^ 0x40)
#define DELETE       0x7F

/* On a raw console: the input is over for good; the next byte is data, whatever it is. */
#define RAW_END   CONTROL('D')
#define RAW_QUOTE CONTROL('V')

static uint8_t input[CAPACITY];
static uint32_t taken, ready, typed; /* they only grow, and wrap around `input` */
static bool raw_quoting, raw_ended;

static bool mode_is_on(uint32_t local_mode)
{
	return terminal_modes.local & local_mode;
}

static bool is_key(uint8_t byte, int key)
{
	return byte != 0 && byte == terminal_modes.keys[key];
}

static bool ends_line(uint8_t byte)
{
	return mode_is_on(ICANON) && (byte == '\n' || is_key(byte, VEOL) || is_key(byte, VEOF));
}

static bool shows_as_caret(uint8_t byte)
{
	return mode_is_on(ECHOCTL) && (byte < ' ' || byte == DELETE) && byte != '\n' &&
	       byte != '\t';
}

static void echo(uint8_t byte)
{
	if (!mode_is_on(ECHO) && !(byte == '\n' && mode_is_on(ECHONL)))
		return;
	if (shows_as_caret(byte))
		terminal_output((char[]){ '^', CONTROL(byte) }, 2);
	else
		terminal_output((char *)&byte, 1);
}

static uint8_t last_typed(void)
{
	return input[(typed - 1) % CAPACITY];
}

static bool continues_character(uint8_t byte)
{
	return terminal_modes.input & IUTF8 && (byte & 0xC0) == 0x80;
}

static void erase_character(void)
{
	while (typed - ready > 1 && continues_character(last_typed()))
		typed--;
	if (typed == ready)
		return;
	for (int columns = 1 + shows_as_caret(last_typed()); columns && mode_is_on(ECHO); columns--)
		terminal_output("\b \b", 3);
	typed--;
}

static void erase_word(void)
{
	while (typed != ready && last_typed() == ' ')
		erase_character();
	while (typed != ready && last_typed() != ' ')
		erase_character();
}

/* Returns whether the byte was an editing key. Terminals disagree on what Backspace sends. */
static bool edit(uint8_t byte)
{
	if (is_key(byte, VERASE) || byte == '\b')
		erase_character();
	else if (is_key(byte, VWERASE))
		erase_word();
	else if (is_key(byte, VKILL))
		while (typed != ready)
			erase_character();
	else
		return false;
	return true;
}

static int signal_for(uint8_t byte)
{
	if (is_key(byte, VINTR))
		return SIGINT;
	if (is_key(byte, VQUIT))
		return SIGQUIT;
	return is_key(byte, VSUSP) ? SIGTSTP : 0;
}

static void store(uint8_t byte)
{
	input[typed++ % CAPACITY] = byte;
	if (!mode_is_on(ICANON) || ends_line(byte))
		ready = typed;
}

static void receive_key(uint8_t byte)
{
	if (byte == '\r' && terminal_modes.input & IGNCR)
		return;
	if (byte == '\r' && terminal_modes.input & ICRNL)
		byte = '\n';
	else if (byte == '\n' && terminal_modes.input & INLCR)
		byte = '\r';

	if (mode_is_on(ISIG) && signal_for(byte)) {
		if (!mode_is_on(NOFLSH))
			taken = ready = typed;
		echo(byte);
		signal_send_group(terminal_foreground, signal_for(byte));
		return;
	}
	if (mode_is_on(ICANON) && edit(byte))
		return;
	if (typed - ready == CAPACITY - 1 && !ends_line(byte))
		return; /* the last place is kept for the end of the line */
	if (!ends_line(byte) || !is_key(byte, VEOF))
		echo(byte);
	store(byte);
}

static void receive_raw(uint8_t byte)
{
	bool quoted = raw_quoting;

	raw_quoting = !quoted && byte == RAW_QUOTE;
	if (!quoted && byte == RAW_END)
		raw_ended = true;
	else if (!raw_quoting)
		store(byte);
}

void line_receive(void)
{
	int byte;

	while (typed - taken < CAPACITY && (byte = console_read()) >= 0) {
		if (console_is_raw)
			receive_raw(byte);
		else
			receive_key(byte);
	}
	if (line_is_ready()) {
		wake_up(&terminal_modes);
		file_wake_pollers();
	}
}

uint32_t line_available(void)
{
	return ready - taken;
}

bool line_is_ready(void)
{
	return ready != taken || raw_ended;
}

uint32_t line_take(char *bytes, uint32_t size, bool *ended)
{
	uint32_t count = 0;

	*ended = false;
	while (count < size && taken != ready && !*ended) {
		uint8_t byte = input[taken++ % CAPACITY];
		*ended = ends_line(byte);
		if (!*ended || !is_key(byte, VEOF))
			bytes[count++] = (char)byte;
	}
	*ended |= raw_ended && taken == ready;
	line_receive();
	return count;
}

void line_discard(void)
{
	if (!console_is_raw)
		taken = ready = typed;
	line_receive();
}

void line_modes_changed(void)
{
	if (console_is_raw)
		terminal_modes.local &= ~ICANON;
	if (!mode_is_on(ICANON))
		ready = typed;
	line_receive();
}
