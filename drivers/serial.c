/* The 16550 UART. */
#include "drivers/serial.h"

#include "drivers/port.h"

/* Registers and their bits, from the PC16550D's data sheet. */
#define DATA          0
#define INTERRUPTS    1
#define DIVISOR_LOW   0
#define DIVISOR_HIGH  1
#define FIFO_CONTROL  2
#define LINE_CONTROL  3
#define MODEM_CONTROL 4
#define LINE_STATUS   5

#define INTERRUPT_ON_INPUT 0x01
#define FIFO_ON            0xC7 /* emptied; input interrupts at 14 bytes, or after a pause */
#define FIFO_SIZE          16
#define LINE_8N1           0x03
#define LINE_DIVISOR       0x80 /* the first two registers become the divisor of 115,200 baud */
#define MODEM_READY        0x0B /* DTR, RTS, and OUT2, which connects the interrupt */
#define STATUS_HAS_INPUT   0x01
#define STATUS_FIFO_EMPTY  0x20
#define STATUS_ALL_SENT    0x40
#define NO_DEVICE          0xFF

static const uint16_t ports[] = { [SERIAL_TERMINAL] = 0x3F8, [SERIAL_LOG] = 0x2F8 };

static uint8_t status_of(enum serial_line line)
{
	return port_read8(ports[line] + LINE_STATUS);
}

void serial_init(void)
{
	for (size_t line = 0; line < ARRAY_SIZE(ports); line++) {
		uint16_t port = ports[line];

		port_write8(port + LINE_CONTROL, LINE_DIVISOR);
		port_write8(port + DIVISOR_LOW, 1);
		port_write8(port + DIVISOR_HIGH, 0);
		port_write8(port + LINE_CONTROL, LINE_8N1);
		port_write8(port + FIFO_CONTROL, FIFO_ON);
		port_write8(port + MODEM_CONTROL, MODEM_READY);
		port_write8(port + INTERRUPTS, line == SERIAL_TERMINAL ? INTERRUPT_ON_INPUT : 0);
	}
}

bool serial_is_present(enum serial_line line)
{
	return status_of(line) != NO_DEVICE;
}

void serial_write(enum serial_line line, const char *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		while (i % FIFO_SIZE == 0 && !(status_of(line) & STATUS_FIFO_EMPTY))
			continue;
		port_write8(ports[line] + DATA, bytes[i]);
	}
}

void serial_drain(enum serial_line line)
{
	while (!(status_of(line) & STATUS_ALL_SENT))
		continue;
}

int serial_read(void)
{
	uint8_t status = status_of(SERIAL_TERMINAL);

	if (status == NO_DEVICE || !(status & STATUS_HAS_INPUT))
		return -1;
	return port_read8(ports[SERIAL_TERMINAL] + DATA);
}
