/* The kernel's own mm/alloc/lazy_buddy.c, lazy and then eager, to show the work that laziness
 * saves. */
#include "mm/alloc/lazy_buddy.h"

#include <stdlib.h>

#include "lib/event.h"
#include "scripts/sim/hardware/allocation.h"
#include "scripts/sim/hardware/ram.h"

static uint32_t block_size(const struct request *request)
{
	uint32_t size = LAZY_MIN_SIZE;

	while (size < request->size)
		size *= 2;
	return size;
}

/* Returns the block's address, or NONE. `blocks` is by request, and NULL where there is none. */
static uint32_t serve(void **blocks, const struct request *request)
{
	void *block = blocks[request->block];

	if (request->action == ACTION_COMPACT) {
		lazy_buddy_release();
		return NONE;
	}
	if (request->action == ACTION_REQUEST) {
		block = blocks[request->block] = lazy_buddy_alloc(request->size);
	} else if (block) {
		lazy_buddy_free(block, request->size);
		blocks[request->block] = NULL;
	}
	return block ? kernel_to_physical(block) : NONE;
}

/* Returns its length. */
static uint32_t print_list(const struct list *list, uint32_t size, const char *state)
{
	uint32_t length = 0;

	for (const struct list *block = list->next; block != list; block = block->next, length++)
		allocation_print_block(kernel_to_physical(block), size, state, NULL);
	return length;
}

static void print_blocks(const struct requests *requests, void **blocks)
{
	for (size_t i = 0; i < requests->count; i++) {
		if (blocks[i])
			allocation_print_block(kernel_to_physical(blocks[i]),
					       block_size(&requests->at[i]), "used",
					       &requests->at[i]);
	}
	for (unsigned i = 0; i < LAZY_LEVELS; i++) {
		const struct lazy_level *level = &lazy_levels[i];
		uint32_t size = LAZY_MIN_SIZE << i;
		uint32_t local = print_list(&level->local, size, "local");
		uint32_t global = print_list(&level->global, size, "free");

		ROW("level", NUMBER("size", size), NUMBER("allocated", level->slack + local),
		    NUMBER("local", local), NUMBER("global", global),
		    NUMBER("slack", level->slack));
	}
	ram_print_free(PAGE_SIZE);
}

/* Leaves the allocator empty, as it found it. */
static void run(const struct requests *requests, uint32_t frames, uint64_t steps)
{
	void **blocks = allocate(requests->count, sizeof *blocks);
	const char *policy = lazy_buddy_on ? "lazy" : "eager";
	uint32_t refused = 0;

	ram_init(frames);
	print_blocks(requests, blocks);
	ROW("start", TEXT("policy", policy));
	for (size_t i = 0; i < requests->count; i++) {
		uint32_t address = serve(blocks, &requests->at[i]);

		refused += requests->at[i].action == ACTION_REQUEST && address == NONE;
		if (i < steps) {
			print_blocks(requests, blocks);
			ROW("step", REQUEST_FIELDS(&requests->at[i], address));
		}
	}
	ROW("total", NUMBER("requests", requests->count), NUMBER("refused", refused),
	    NUMBER("splits", event_counts[EVENT_SPLIT]),
	    NUMBER("merges", event_counts[EVENT_MERGE]));

	for (size_t i = 0; i < requests->count; i++) {
		if (blocks[i])
			lazy_buddy_free(blocks[i], requests->at[i].size);
	}
	lazy_buddy_release();
	free(blocks);
}

/* sim lazy_buddy memory= unit= steps= */
COMMAND(lazy_buddy)
{
	uint64_t memory = parameter_power_of_two(words, "memory", PAGE_SIZE,
						 (uint64_t)RAM_FRAMES_MAX * PAGE_SIZE);
	uint64_t steps = parameter_steps(words);
	struct requests requests = allocation_input(words, PAGE_SIZE);

	lazy_buddy_on = true;
	run(&requests, (uint32_t)(memory / PAGE_SIZE), steps);
	lazy_buddy_on = false;
	run(&requests, (uint32_t)(memory / PAGE_SIZE), steps);
	free(requests.at);
}
