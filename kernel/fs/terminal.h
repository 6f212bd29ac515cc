/* The one terminal: terminal.c faces the programs, and line.c the keys. */
#pragma once

#include "kernel/fs/abi.h"

extern struct termios terminal_modes;
extern int terminal_foreground; /* the process group that may read, and that keys signal */

void terminal_start(void);

/* Writes to the console, translated as the modes say. Nothing declared here sleeps. */
void terminal_output(const char *bytes, size_t count);

/* Takes what the console has, as far as there is room. Wakes sleepers on the terminal's modes. */
void line_receive(void);

/* The number of bytes that a read could have, and whether a read could return now. */
uint32_t line_available(void);
bool line_is_ready(void);

/* Removes up to `size` bytes, and no more than one line if lines are edited. Returns how many. */
uint32_t line_take(char *bytes, uint32_t size, bool *ended);

void line_discard(void);

/* After the modes have changed. */
void line_modes_changed(void);
