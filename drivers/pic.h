/* The interrupt controllers. */
#pragma once

#include "lib/types.h"

#define IRQ_COUNT 16

/* Sends the lines to the vectors from `first_vector` on, and masks them all. */
void pic_init(uint8_t first_vector);

/* Unmasks a line. The handler, which may be NULL, must not sleep. */
void pic_enable(int irq, void (*handler)(int irq));

/* Runs a line's handler. */
void pic_dispatch(int irq);
