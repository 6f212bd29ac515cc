/* Sizes as people write them: 100, 0x400, 4K, 4 KB, 4KiB, 1.5M, 64 bytes. A K is always 1024. */
#pragma once

#include "lib/types.h"

struct size_text {
	char text[24];
};

/* The bytes in the unit that is the whole word at `at`, or 0 if it is no unit. Sets its end. */
uint64_t scan_unit(const char *at, const char **end);

/*
 * Reads a size. A number that has no unit is in *unit, and *unit becomes 0 to say so. Returns where
 * it ends; or NULL if there is none, or it is no whole number of bytes, or too large for 64 bits.
 */
const char *scan_size(const char *at, uint64_t *unit, uint64_t *size);

/* In the largest unit that divides it. */
struct size_text size_text(uint64_t size);
