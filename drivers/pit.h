/* The interval timer: a source of ticks, and a stopwatch. */
#pragma once

#include "lib/types.h"

#define PIT_HZ  1193182u
#define PIT_IRQ 0

void pit_start_ticks(uint32_t per_second);

/* The stopwatch counts up from 0 at PIT_HZ. It runs out after 55 ms. */
void pit_stopwatch_start(void);
uint32_t pit_stopwatch_read(void);
bool pit_stopwatch_ran_out(void);
