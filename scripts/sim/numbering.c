/* A hash table with open addressing, kept at most half full. */
#include "scripts/sim/numbering.h"

#include <stdlib.h>

#include "scripts/sim/command.h"

#define FIRST_SLOTS  1024
#define GOLDEN_RATIO 0x9E3779B97F4A7C15u

static uint32_t *slot_for(const struct numbering *numbering, const struct reference *reference)
{
	uint64_t hash = (reference->page + ((uint64_t)reference->space << 44)) * GOLDEN_RATIO;

	for (size_t at = (hash ^ hash >> 29) * GOLDEN_RATIO >> 32;; at++) {
		uint32_t *slot = &numbering->slots[at & (numbering->slot_count - 1)];
		const struct reference *known = *slot ? &numbering->first_uses[*slot - 1] : NULL;

		if (!known || (known->page == reference->page && known->space == reference->space))
			return slot;
	}
}

static void widen(struct numbering *numbering)
{
	free(numbering->slots);
	numbering->slot_count = MAX(2 * numbering->slot_count, FIRST_SLOTS);
	numbering->slots = allocate(numbering->slot_count, sizeof *numbering->slots);
	for (uint32_t number = 0; number < numbering->count; number++)
		*slot_for(numbering, &numbering->first_uses[number]) = number + 1;
}

uint32_t number_of(struct numbering *numbering, const struct reference *reference)
{
	if (2 * numbering->count >= numbering->slot_count)
		widen(numbering);

	uint32_t *slot = slot_for(numbering, reference);
	if (!*slot) {
		if (numbering->count == PAGES_MAX)
			refuse_call(
				"there are more than %u different pages; if these are addresses, "
				"give --page-size",
				PAGES_MAX);
		GROW(numbering->first_uses, numbering->capacity, numbering->count);
		numbering->first_uses[numbering->count++] = *reference;
		*slot = (uint32_t)numbering->count;
	}
	return *slot - 1;
}

void numbering_print(const struct numbering *numbering, size_t most)
{
	char label[48];

	for (size_t number = 0; number < MIN(numbering->count, most); number++) {
		reference_label(&numbering->first_uses[number], label, sizeof label);
		printf("label %s\n", label);
	}
}

void numbering_free(struct numbering *numbering)
{
	free(numbering->first_uses);
	free(numbering->slots);
}
