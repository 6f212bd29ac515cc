/* The keyboard, as a source of the bytes that a serial terminal would send. */
#pragma once

#define KEYBOARD_IRQ 1

/* Takes in whatever keys have been pressed or released. */
void keyboard_interrupt(void);

/* The next byte, or -1. */
int keyboard_read(void);
