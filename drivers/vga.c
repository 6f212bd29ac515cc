/*
 * The VGA's text mode, as a small terminal. Of the control sequences in ECMA-48 it obeys those that
 * move the cursor (A B C D H), erase (J K) and set colours (m), and it ignores the others.
 */
#include "drivers/vga.h"

#include "drivers/console.h"
#include "drivers/port.h"
#include "lib/layout.h"
#include "lib/string.h"

#define SCREEN ((uint16_t *)physical_to_kernel(0xB8000)) /* a character, then its colours */
#define CELLS  (CONSOLE_ROWS * CONSOLE_COLUMNS)

#define CRT_PORT    0x3D4 /* takes a register's number and its value, as one word */
#define CURSOR_HIGH 0x0E
#define CURSOR_LOW  0x0F

#define GREY            7
#define BRIGHT          8
#define TAB_STOP        8
#define MOST_PARAMETERS 8
#define CURSOR_MODE     25

static enum {
	UNUSED,
	TEXT,
	AFTER_ESCAPE,
	IN_SEQUENCE
} state;
static int parameters[MOST_PARAMETERS], last_parameter;

static int row, column; /* the column is one past the last when the next character must wrap */
static bool cursor_hidden;

static struct pen {
	uint8_t ink, paper;
	bool bold, reversed;
} pen = { .ink = GREY };

static uint16_t cell_of(char character)
{
	uint8_t ink = pen.ink | (pen.bold ? BRIGHT : 0);
	uint8_t colours = pen.reversed ? pen.ink % BRIGHT << 4 | pen.paper : pen.paper << 4 | ink;

	return colours << 8 | (uint8_t)character;
}

static int cursor(void)
{
	return row * CONSOLE_COLUMNS + MIN(column, CONSOLE_COLUMNS - 1);
}

static void move_to(int new_row, int new_column)
{
	row = CLAMP(new_row, 0, CONSOLE_ROWS - 1);
	column = CLAMP(new_column, 0, CONSOLE_COLUMNS - 1);
}

static void erase(int from, int to)
{
	while (from < to)
		SCREEN[from++] = cell_of(' ');
}

/* Erases from the cursor to the end (0), from the start to the cursor (1), or all. */
static void erase_part(int start, int end)
{
	erase(parameters[0] == 0 ? cursor() : start, parameters[0] == 1 ? cursor() + 1 : end);
}

static void feed_line(void)
{
	if (row < CONSOLE_ROWS - 1) {
		row++;
		return;
	}
	memmove(SCREEN, SCREEN + CONSOLE_COLUMNS, (CELLS - CONSOLE_COLUMNS) * sizeof(*SCREEN));
	erase(CELLS - CONSOLE_COLUMNS, CELLS);
}

/* ECMA-48, 8.3.117. The VGA has red and blue the other way round. */
static void set_rendition(int code)
{
	static const uint8_t inks[] = { 0, 4, 2, 6, 1, 5, 3, 7, GREY, GREY };

	if (code == 0)
		pen = (struct pen){ .ink = GREY };
	else if (code == 1 || code == 22)
		pen.bold = code == 1;
	else if (code == 7 || code == 27)
		pen.reversed = code == 7;
	else if (code / 10 == 3 || code / 10 == 9)
		pen.ink = inks[code % 10] | (code / 10 == 9 ? BRIGHT : 0);
	else if (code / 10 == 4)
		pen.paper = code == 49 ? 0 : inks[code % 10];
}

static void obey_sequence(char command)
{
	int count = MAX(parameters[0], 1);

	if (command == 'A' || command == 'B')
		move_to(row + (command == 'A' ? -count : count), column);
	else if (command == 'C' || command == 'D')
		move_to(row, column + (command == 'D' ? -count : count));
	else if (command == 'H')
		move_to(parameters[0] - 1, parameters[1] - 1);
	else if (command == 'J')
		erase_part(0, CELLS);
	else if (command == 'K')
		erase_part(row * CONSOLE_COLUMNS, (row + 1) * CONSOLE_COLUMNS);
	else if ((command == 'h' || command == 'l') && parameters[0] == CURSOR_MODE)
		cursor_hidden = command == 'l';
	else if (command == 'm')
		for (int i = 0; i <= last_parameter; i++)
			set_rendition(parameters[i]);
}

static void continue_sequence(char byte)
{
	int *parameter = &parameters[last_parameter];

	if (byte >= '0' && byte <= '9') {
		*parameter = MIN(*parameter * 10 + byte - '0', CELLS);
	} else if (byte == ';' && last_parameter < MOST_PARAMETERS - 1) {
		last_parameter++;
	} else if (byte >= '@') {
		obey_sequence(byte);
		state = TEXT;
	}
}

static void show(char character)
{
	if (column == CONSOLE_COLUMNS) {
		column = 0;
		feed_line();
	}
	SCREEN[cursor()] = cell_of(character);
	column++;
}

static void take_text(char byte)
{
	if (byte == '\033')
		state = AFTER_ESCAPE;
	else if (byte == '\n')
		feed_line();
	else if (byte == '\r')
		column = 0;
	else if (byte == '\b')
		move_to(row, column - 1);
	else if (byte == '\t')
		move_to(row, ROUND_DOWN(column, TAB_STOP) + TAB_STOP);
	else if (byte >= ' ' && byte <= '~')
		show(byte);
	else if ((byte & 0xC0) == 0xC0)
		show('?'); /* the first byte of a character in UTF-8 */
}

static void take(char byte)
{
	if (state == TEXT) {
		take_text(byte);
	} else if (state == IN_SEQUENCE) {
		continue_sequence(byte);
	} else {
		state = byte == '[' ? IN_SEQUENCE : TEXT;
		memset(parameters, 0, sizeof(parameters));
		last_parameter = 0;
	}
}

void vga_write(const char *bytes, size_t count)
{
	if (state == UNUSED) {
		erase(0, CELLS);
		state = TEXT;
	}
	for (size_t i = 0; i < count; i++)
		take(bytes[i]);

	int place = cursor_hidden ? CELLS : cursor();
	port_write16(CRT_PORT, (place & 0xFF00) | CURSOR_HIGH);
	port_write16(CRT_PORT, (place & 0xFF) << 8 | CURSOR_LOW);
}
