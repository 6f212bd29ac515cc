/* The console joins the serial line, the screen and the keyboard into one device. */
#include "drivers/console.h"

#include "drivers/keyboard.h"
#include "drivers/pic.h"
#include "drivers/serial.h"
#include "drivers/vga.h"
#include "lib/setting.h"

uint32_t console_is_raw;
SETTING(console_is_raw, "console",
	"A terminal for a person, or a plain stream of bytes on the serial line.",
	.words = WORDS("cooked", "raw"));

void (*console_on_input)(void);

static void console_interrupt(int irq)
{
	if (irq == KEYBOARD_IRQ)
		keyboard_interrupt();
	if (console_on_input)
		console_on_input();
}

void console_init(void)
{
	serial_init();
	pic_enable(SERIAL_TERMINAL_IRQ, console_interrupt);
	pic_enable(KEYBOARD_IRQ, console_interrupt);
	keyboard_interrupt(); /* a key pressed earlier would hold the line high for ever */
}

void console_write(const char *bytes, size_t count)
{
	serial_write(SERIAL_TERMINAL, bytes, count);
	if (!console_is_raw)
		vga_write(bytes, count);
}

int console_read(void)
{
	int byte = console_is_raw ? -1 : keyboard_read();

	return byte >= 0 ? byte : serial_read();
}
