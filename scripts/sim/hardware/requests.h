/*
 * Reads requests for memory, between commas, semicolons, spaces or lines:
 *
 *	A=100K   A 100 KB   request A 100KiB   A = malloc(100)   a block with a name
 *	100K     Request 100K                                    named A, B, C... in turn
 *	free A   release A  return A   -A
 *	compact
 */
#pragma once

#include "scripts/sim/reader.h"

#define REQUESTS_MAX     10000
#define REQUEST_SIZE_MAX (2048ull * MIB)
#define REQUEST_NAME_MAX 12

enum action {
	ACTION_REQUEST,
	ACTION_RELEASE,
	ACTION_COMPACT,
};

struct request {
	enum action action;
	char name[REQUEST_NAME_MAX + 1];
	uint32_t size;
	uint32_t block; /* the index of the request that asked for the block; its own if it does */
	bool released;  /* by a later request */
};

struct requests {
	/* From the caller. */
	uint64_t unit; /* of a number that has none; 0 to refuse it */
	uint64_t largest;

	/* From the reader. */
	struct request *at;
	size_t count, capacity;
	struct reading reading; /* for its error */
};

/* Returns false, with the line, column and cause in requests->reading.error. */
bool requests_read(FILE *file, struct requests *requests);
