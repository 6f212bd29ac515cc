/* What the models print: one JSON object on each line, from which `twohand model` draws. */
#pragma once

#include "lib/types.h"

#define NONE UINT32_MAX /* no frame, no entry, no block */

/* A number, unless it has text; null if it is absent. */
struct field {
	const char *name;
	uint64_t number;
	const char *text;
	bool absent;
};

#define NUMBER(key, value)                                                                         \
	{                                                                                          \
		.name = key, .number = (value)                                                     \
	}
#define NUMBER_IF(test, key, value)                                                                \
	{                                                                                          \
		.name = key, .number = (value), .absent = !(test)                                  \
	}
#define TEXT(key, value)                                                                           \
	{                                                                                          \
		.name = key, .text = (value)                                                       \
	}
#define TEXT_IF(test, key, value)                                                                  \
	{                                                                                          \
		.name = key, .text = (value), .absent = !(test)                                    \
	}

/* ROW("step", NUMBER("page", 3), TEXT("result", "hit")) */
#define ROW(kind, ...) row_print(kind, (const struct field[]){ __VA_ARGS__, { 0 } })

/* The fields end with one that has no name. No text may need escaping. */
void row_print(const char *kind, const struct field *fields);
