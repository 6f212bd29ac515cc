/* The battery-backed clock. */
#pragma once

#include "lib/types.h"

/* Seconds since the start of 1970. The clock is taken to show UTC, in this century. */
uint64_t rtc_date(void);
