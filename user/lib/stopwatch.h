/* Time, in seconds. */
#pragma once

#include <sys/time.h>

double stopwatch_now(void);
double stopwatch_seconds(struct timeval time);

/* Returns at once if `seconds` is not above 0. */
void stopwatch_sleep(double seconds);

/* Begins the first step. */
void stopwatch_start(void);

/* Prints the time and the faults that a step took, and begins the next. */
void stopwatch_lap(const char *step, int number);
