/* The buddy system: the kernel's own mm/alloc/buddy.c, with a frame standing for the smallest
 * block. */
#include <stdlib.h>

#include "scripts/sim/hardware/allocation.h"
#include "scripts/sim/hardware/ram.h"

struct system {
	struct requests requests;
	struct page **blocks; /* by request; NULL where there is none */
	uint64_t smallest;
	uint64_t internal; /* bytes that were given but not asked for */
	uint32_t splits, merges, refused;
};

static unsigned order_for(const struct system *system, const struct request *request)
{
	unsigned order = 0;

	while (system->smallest << order < request->size)
		order++;
	return order;
}

static uint32_t count_free_blocks(void)
{
	uint32_t blocks = 0;

	for (unsigned order = 0; order < BUDDY_ORDERS; order++)
		blocks += buddy_free_blocks[order];
	return blocks;
}

/* Returns the block's address, or NONE. Each split adds a free block, and each merge takes one. */
static uint32_t serve(struct system *system, const struct request *request)
{
	struct page **slot = &system->blocks[request->block], *block = *slot;
	unsigned order = order_for(system, request);
	uint64_t unused = (system->smallest << order) - request->size;
	uint32_t before = count_free_blocks();

	if (request->action == ACTION_COMPACT)
		refuse_call("a buddy system cannot be compacted; `partitions` can");
	if (request->action == ACTION_RELEASE && block) {
		buddy_free(block, order);
		*slot = NULL;
		system->merges += before + 1 - count_free_blocks();
		system->internal -= unused;
	} else if (request->action == ACTION_REQUEST && (block = buddy_alloc(order))) {
		*slot = block;
		system->splits += count_free_blocks() + 1 - before;
		system->internal += unused;
	}
	system->refused += request->action == ACTION_REQUEST && !block;
	return block ? (uint32_t)(page_frame(block) * system->smallest) : NONE;
}

static void print_blocks(const struct system *system)
{
	for (size_t i = 0; i < system->requests.count; i++) {
		const struct request *owner = &system->requests.at[i];

		if (system->blocks[i])
			allocation_print_block(page_frame(system->blocks[i]) * system->smallest,
					       system->smallest << order_for(system, owner), "used",
					       owner);
	}
	ram_print_free(system->smallest);
}

/* sim buddy memory= [smallest=] [unit=] steps= */
COMMAND(buddy)
{
	uint64_t memory = parameter_power_of_two(words, "memory", 1, REQUEST_SIZE_MAX);
	uint64_t steps = parameter_steps(words);
	struct system system = { .smallest = MAX(memory / RAM_FRAMES_MAX, 1) };

	if (parameter_text(words, "smallest"))
		system.smallest =
			parameter_power_of_two(words, "smallest", system.smallest, memory);
	system.requests = allocation_input(words, REQUEST_SIZE_MAX);
	system.blocks = allocate(system.requests.count, sizeof(struct page *));
	ram_init((uint32_t)(memory / system.smallest));

	print_blocks(&system);
	ROW("start", NUMBER("memory", memory), NUMBER("smallest", system.smallest));
	for (size_t i = 0; i < system.requests.count; i++) {
		uint32_t address = serve(&system, &system.requests.at[i]);

		if (i < steps) {
			print_blocks(&system);
			ROW("step", REQUEST_FIELDS(&system.requests.at[i], address),
			    NUMBER("internal", system.internal));
		}
	}
	ROW("total", NUMBER("requests", system.requests.count), NUMBER("refused", system.refused),
	    NUMBER("splits", system.splits), NUMBER("merges", system.merges),
	    NUMBER("free", buddy_free_frames * system.smallest),
	    NUMBER("internal", system.internal));
	free(system.blocks);
	free(system.requests.at);
}
