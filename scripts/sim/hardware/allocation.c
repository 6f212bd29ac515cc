/* The allocators' input and output. */
#include "scripts/sim/hardware/allocation.h"

#include "scripts/sim/hardware/size.h"

const char *const action_names[] = {
	[ACTION_REQUEST] = "request",
	[ACTION_RELEASE] = "release",
	[ACTION_COMPACT] = "compact",
};

struct requests allocation_input(char **words, uint64_t largest)
{
	struct requests requests = { .largest = largest };
	const char *unit = parameter_text(words, "unit"), *end;

	if (unit && (!(requests.unit = scan_unit(unit, &end)) || *end))
		refuse_call("--unit cannot be '%.20s'; choose from B, K, M and G", unit);
	if (!requests_read(stdin, &requests))
		refuse_call("%s", requests.reading.error);
	tell_of_titles(&requests.reading);
	return requests;
}

void allocation_print_block(uint64_t start, uint64_t size, const char *state,
			    const struct request *owner)
{
	ROW("block", NUMBER("start", start), NUMBER("size", size), TEXT("state", state),
	    TEXT_IF(owner, "name", owner ? owner->name : NULL));
}
