/* The text screen. */
#pragma once

#include "lib/types.h"

/* Shows the bytes as a serial terminal would. The first call clears the screen. */
void vga_write(const char *bytes, size_t count);
