/*
 * Reads pairs of numbers, such as a segment and an offset, or a page and its frame. A pair is
 * 0:430, (0, 430), 0=430, 0->430, or two numbers on a line. A second that is written - is missing.
 */
#pragma once

#include "scripts/sim/reader.h"

#define PAIRS_MAX (1u << 20)

struct pair {
	uint64_t first, second;
	bool missing;
};

struct pairs {
	struct pair *at;
	size_t count, capacity;
	struct reading reading; /* for its error */
};

/* Adds to `pairs`, which starts as zero. Returns false, with the cause in pairs->reading.error. */
bool pairs_read(FILE *file, struct pairs *pairs);

/* The pairs in the value of the option --`name`. Refuses the call if they cannot be read. */
struct pairs pairs_parameter(const char *name, const char *value);
