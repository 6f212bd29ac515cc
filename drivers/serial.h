/* The serial lines. A line that the machine lacks swallows output and gives no input. */
#pragma once

#include "lib/types.h"

enum serial_line {
	SERIAL_TERMINAL, /* COM1 */
	SERIAL_LOG,      /* COM2 */
};

#define SERIAL_TERMINAL_IRQ 4

void serial_init(void);
bool serial_is_present(enum serial_line line);

/* Waits for room by polling, so nothing is lost and a panic can use it. */
void serial_write(enum serial_line line, const char *bytes, size_t count);

/* Waits until the last byte has left. */
void serial_drain(enum serial_line line);

/* The next byte from the terminal, or -1. */
int serial_read(void);
