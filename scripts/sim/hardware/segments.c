/*
 * Translation through a segment table. The segment's entry gives a base and a length; an offset
 * below the length is added to the base, and any other is a trap.
 */
#include <stdlib.h>

#include "scripts/sim/hardware/pairs.h"
#include "scripts/sim/hardware/parameter.h"
#include "scripts/sim/hardware/row.h"

#define ADDRESS_TOP (1ull << 62) /* so that a base and an offset can be added */

struct segmentation {
	struct pairs table; /* base and length, by segment */
	unsigned offset_bits;
	uint64_t references, traps, steps;
};

static void translate(struct segmentation *it, uint64_t segment, uint64_t offset, bool hex)
{
	bool exists = segment < it->table.count;
	struct pair entry = exists ? it->table.at[segment] : (struct pair){ 0 };
	bool valid = offset < entry.second;

	it->traps += !valid;
	if (it->references++ < it->steps)
		ROW("step", NUMBER("segment", segment), NUMBER("offset", offset),
		    NUMBER("hex", hex), NUMBER_IF(exists, "base", entry.first),
		    NUMBER_IF(exists, "length", entry.second),
		    NUMBER_IF(valid, "physical", entry.first + offset));
}

static void take(void *context, const struct reference *reference)
{
	struct segmentation *it = context;

	translate(it, reference->address >> it->offset_bits,
		  reference->address % (1ull << it->offset_bits),
		  reference->naming != PAGES_NUMBERED);
}

static void translate_pairs(struct segmentation *it)
{
	struct pairs input = { 0 };

	if (!pairs_read(stdin, &input))
		refuse_call("%s; for whole addresses, give --offset-bits", input.reading.error);
	tell_of_titles(&input.reading);
	for (const struct pair *pair = input.at; pair < input.at + input.count; pair++) {
		if (pair->missing)
			refuse_call("an address needs a segment and an offset, as in 2:430");
		translate(it, pair->first, pair->second, false);
	}
	free(input.at);
}

/* sim segments segments= [offset-bits=] steps= */
COMMAND(segments)
{
	struct segmentation it = { .steps = parameter_steps(words) };

	it.table = pairs_parameter("segments", parameter_text(words, "segments"));
	for (const struct pair *pair = it.table.at; pair < it.table.at + it.table.count; pair++) {
		if (pair->missing || pair->first > ADDRESS_TOP || pair->second > ADDRESS_TOP)
			refuse_call("--segments takes BASE:LENGTH for each, both from 0 to 2^62");
	}
	if (parameter_text(words, "offset-bits")) {
		it.offset_bits = (unsigned)parameter_number(words, "offset-bits", 1, 63);
		read_input(take, &it);
	} else {
		translate_pairs(&it);
	}
	ROW("total", NUMBER("segments", it.table.count), NUMBER("references", it.references),
	    NUMBER("traps", it.traps));
	free(it.table.at);
}
