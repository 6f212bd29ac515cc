/* A PS/2 keyboard with the US layout, behind an 8042 that translates to scan code set 1. */
#include "drivers/keyboard.h"

#include "drivers/port.h"

#define DATA_PORT         0x60
#define STATUS_PORT       0x64
#define STATUS_HAS_DATA   0x01
#define STATUS_FROM_MOUSE 0x20
#define NO_DEVICE         0xFF

#define RELEASED 0x80
#define EXTENDED 0xE0 /* comes before the code of a key that the first PC lacked */

enum key {
	KEY_CONTROL = 0x1D,
	KEY_LEFT_SHIFT = 0x2A,
	KEY_RIGHT_SHIFT = 0x36,
	KEY_CAPS_LOCK = 0x3A,
	KEY_UP = 0x48,
	KEY_LEFT = 0x4B,
	KEY_RIGHT = 0x4D,
	KEY_DOWN = 0x50,
};

/* By scan code. */
static const char plain[] =
	"\0\0331234567890-=\177\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
static const char shifted[] =
	"\0\033!@#$%^&*()_+\177\tQWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";
static const char arrows[] = {
	[KEY_UP] = 'A', [KEY_DOWN] = 'B', [KEY_RIGHT] = 'C', [KEY_LEFT] = 'D'
};

static bool shift, control, caps_lock;

static uint8_t typed[64];
static uint32_t typed_count, read_count;

static void type(char byte)
{
	if (typed_count - read_count < sizeof(typed))
		typed[typed_count++ % sizeof(typed)] = byte;
}

static void press(uint8_t key)
{
	if (key == KEY_CAPS_LOCK) {
		caps_lock = !caps_lock;
	} else if (key < sizeof(plain) && plain[key]) {
		bool is_letter = plain[key] >= 'a' && plain[key] <= 'z';
		const char *layout = shift != (caps_lock && is_letter) ? shifted : plain;

		type((char)(control && layout[key] >= '@' ? layout[key] & 0x1F : layout[key]));
	} else if (key < sizeof(arrows) && arrows[key]) {
		type('\033');
		type('[');
		type(arrows[key]);
	}
}

static void take_code(uint8_t code)
{
	static uint8_t previous;
	uint8_t key = code & ~RELEASED;
	bool down = !(code & RELEASED);

	if (key == KEY_CONTROL)
		control = down;
	else if ((key == KEY_LEFT_SHIFT || key == KEY_RIGHT_SHIFT) && previous != EXTENDED)
		shift = down;
	else if (down)
		press(key);
	previous = code;
}

void keyboard_interrupt(void)
{
	uint8_t status;

	while ((status = port_read8(STATUS_PORT)) != NO_DEVICE && (status & STATUS_HAS_DATA)) {
		uint8_t code = port_read8(DATA_PORT);

		if (!(status & STATUS_FROM_MOUSE))
			take_code(code);
	}
}

int keyboard_read(void)
{
	return read_count == typed_count ? -1 : typed[read_count++ % sizeof(typed)];
}
