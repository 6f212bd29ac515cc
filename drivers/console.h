/*
 * The device under the terminal: the first serial line, and unless the console is raw the screen
 * and the keyboard too. Bytes pass unchanged both ways. Nothing here sleeps.
 */
#pragma once

#include "lib/types.h"

#define CONSOLE_ROWS    25
#define CONSOLE_COLUMNS 80

/* console=raw: a program's input and output, which the terminal must not echo or translate. */
extern uint32_t console_is_raw;

void console_init(void);

/* Returns when the devices have taken all of it. A new line is "\r\n", as on any terminal. */
void console_write(const char *bytes, size_t count);

/* The next byte of input, or -1. What is not read waits in the device. Enter gives '\r'. */
int console_read(void);

/*
 * Called from the interrupt when input arrives. It may not be called again until console_read has
 * returned -1, so a terminal that stops for lack of room must go on by itself once it has some.
 */
extern void (*console_on_input)(void);
