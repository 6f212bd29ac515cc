/* What the three allocators share: their input, and the rows from which memory is drawn. */
#pragma once

#include "scripts/sim/hardware/parameter.h"
#include "scripts/sim/hardware/requests.h"
#include "scripts/sim/hardware/row.h"

/* Reads standard input, in the unit that the words give, or refuses the call. */
struct requests allocation_input(char **words, uint64_t largest);

/* A part of memory, as it is after the next step that is printed. `owner` may be NULL. */
void allocation_print_block(uint64_t start, uint64_t size, const char *state,
			    const struct request *owner);

/* The fields with which a step begins. The address is NONE if the block found no room. */
#define REQUEST_FIELDS(request, address)                                                           \
	TEXT("action", action_names[(request)->action]),                                           \
		TEXT_IF((request)->size, "name", (request)->name),                                 \
		NUMBER_IF((request)->size, "size", (request)->size),                               \
		NUMBER_IF((address) != NONE, "address", address)

extern const char *const action_names[];
