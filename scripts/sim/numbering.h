/* Numbers pages from 0 in the order of their first use, so that the rest can use plain arrays. */
#pragma once

#include "scripts/sim/reader.h"

#define PAGES_MAX (1u << 24)

/* All zero is a valid start. */
struct numbering {
	struct reference *first_uses; /* by number */
	size_t count, capacity;
	uint32_t *slots; /* a hash table of numbers plus one */
	size_t slot_count;
};

/* Refuses the call past PAGES_MAX different pages. */
uint32_t number_of(struct numbering *numbering, const struct reference *reference);

/* Prints "label NAME" for each of the first pages. */
void numbering_print(const struct numbering *numbering, size_t most);
void numbering_free(struct numbering *numbering);
