/* Each set is a queue of its items, linked by their numbers, with the next to go at its head. */
#include "scripts/sim/hardware/associative.h"

#include <stdlib.h>

#include "scripts/sim/command.h"

struct associative_set {
	uint32_t head, tail, count, epoch;
};

struct associative_item {
	uint32_t before, after, epoch;
};

struct associative associative_create(uint32_t set_count, uint32_t ways, bool fifo)
{
	return (struct associative){ .set_count = set_count,
				     .ways = ways,
				     .fifo = fifo,
				     .sets = allocate(set_count, sizeof(struct associative_set)),
				     .epoch = 1 };
}

static void take_out(struct associative *memory, struct associative_set *set, uint32_t number)
{
	struct associative_item *item = &memory->items[number];

	*(item->before == NONE ? &set->head : &memory->items[item->before].after) = item->after;
	*(item->after == NONE ? &set->tail : &memory->items[item->after].before) = item->before;
	item->epoch = 0;
	set->count--;
}

static void append(struct associative *memory, struct associative_set *set, uint32_t number)
{
	memory->items[number] = (struct associative_item){ set->tail, NONE, memory->epoch };
	*(set->tail == NONE ? &set->head : &memory->items[set->tail].after) = number;
	set->tail = number;
	set->count++;
}

bool associative_touch(struct associative *memory, uint32_t index, uint32_t item, uint32_t *evicted)
{
	struct associative_set *set = &memory->sets[index];

	GROW(memory->items, memory->capacity, item);
	if (set->epoch != memory->epoch)
		*set = (struct associative_set){ NONE, NONE, 0, memory->epoch };

	bool hit = memory->items[item].epoch == memory->epoch;
	*evicted = !hit && set->count == memory->ways ? set->head : NONE;
	if (hit && memory->fifo)
		return true;
	if (hit || *evicted != NONE)
		take_out(memory, set, hit ? item : *evicted);
	append(memory, set, item);
	return hit;
}

void associative_flush(struct associative *memory)
{
	memory->epoch++;
}

void associative_free(struct associative *memory)
{
	free(memory->sets);
	free(memory->items);
}
