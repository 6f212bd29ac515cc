/* Unix's load averages: how many processes want the CPU, a disk or memory. */
#pragma once

#include "lib/types.h"

#define LOAD_AVERAGES 3 /* over 1, 5 and 15 minutes */
#define LOAD_ONE      2048

extern uint32_t load_averages[LOAD_AVERAGES];

/* At each timer interrupt. */
void load_average_tick(void);
