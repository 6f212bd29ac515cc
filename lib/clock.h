/* Time: since the boot, and the date. drivers/clock.c keeps it. */
#pragma once

#include "lib/types.h"

#define NS_PER_US     1000ull
#define NS_PER_MS     1000000ull
#define NS_PER_SECOND 1000000000ull

#define TICK_HZ 100 /* timer interrupts a second */
#define TICK_NS (NS_PER_SECOND / TICK_HZ)

#define NO_DEADLINE UINT64_MAX

/* Measures the CPU's time-stamp counter against the timer, and reads the date. */
void clock_init(void);

/* The time-stamp counter itself, for where even clock_ns would cost too much. */
static inline uint64_t clock_cycles(void)
{
	return __builtin_ia32_rdtsc();
}

uint64_t clock_cycles_to_ns(uint64_t cycles);

/* Nanoseconds since the boot, as fine as the time-stamp counter. */
uint64_t clock_ns(void);

/* Nanoseconds since the start of 1970, UTC. */
uint64_t clock_date_ns(void);
void clock_set_date(uint64_t ns);

/* Keeps the CPU busy for a moment, as a device may demand. */
void clock_delay(uint64_t ns);
