/*
 * One trace under several page sizes, in the same amount of memory, with LRU. Large pages mean
 * fewer first faults, but also fewer frames, and more bytes brought in that are never used. The
 * input is read in grains that divide every size, and a grain that is never touched is waste.
 */
#include <stdlib.h>

#include "scripts/sim/hardware/parameter.h"
#include "scripts/sim/hardware/row.h"
#include "scripts/sim/numbering.h"
#include "scripts/sim/stack.h"

struct trial {
	struct numbering pages;
	struct stack stack;
};

struct sweep {
	struct number_list sizes;
	struct trial trials[LIST_MAX];
	struct numbering grains;
};

static void take(void *context, const struct reference *reference)
{
	struct sweep *sweep = context;

	number_of(&sweep->grains, reference);
	for (size_t i = 0; i < sweep->sizes.count; i++) {
		struct trial *trial = &sweep->trials[i];
		struct reference page = { .page = reference->address / sweep->sizes.at[i],
					  .space = reference->space };

		stack_touch(&trial->stack, number_of(&trial->pages, &page), reference->write);
	}
}

/* sim page_size --page-size=GRAIN grain= sizes= memory= */
COMMAND(page_size)
{
	uint64_t memory = parameter_number(words, "memory", 1, PAGE_SIZE_MAX);
	uint64_t grain = parameter_number(words, "grain", 1, PAGE_SIZE_MAX);
	struct sweep sweep = { .sizes = parameter_list(words, "sizes", 1, memory) };

	read_input(take, &sweep);
	for (size_t i = 0; i < sweep.sizes.count; i++) {
		struct trial *trial = &sweep.trials[i];
		uint64_t size = sweep.sizes.at[i], frames = memory / size;

		stack_finish(&trial->stack);

		struct tally tally = stack_tally(&trial->stack, (uint32_t)MIN(frames, PAGES_MAX));
		ROW("total", NUMBER("page_size", size), NUMBER("frames", frames),
		    NUMBER("references", tally.references), NUMBER("faults", tally.faults),
		    NUMBER("pages", trial->pages.count),
		    NUMBER("waste", trial->pages.count * size - sweep.grains.count * grain));
		stack_free(&trial->stack);
		numbering_free(&trial->pages);
	}
	numbering_free(&sweep.grains);
}
