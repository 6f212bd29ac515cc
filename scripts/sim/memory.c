/* The few functions of mm/page.h through which policies reach the hardware, simulated. */
#include "scripts/sim/memory.h"

#include <stdlib.h>

#include "scripts/sim/command.h"
#include "scripts/sim/page_bits.h"

static struct memory *memory_of(const struct page *page)
{
	return container_of(page->policy.pool, struct memory, set.pool);
}

bool page_is_locked(struct page *page)
{
	return false;
}

void page_clean_soon(struct page *page)
{
	page->io = IO_WRITING;
	memory_of(page)->writes_queued = true;
}

void page_evict(struct page *page)
{
	struct memory *memory = memory_of(page);

	memory->tally.writes += page->dirty;
	memory->page_table[page->index] = NULL;
	pool_remove(page);
	page->hash_next = memory->spare;
	memory->spare = page;
}

/* A queued write ends while the faulting process waits for its own page. */
static void finish_writes(struct memory *memory)
{
	pool_for_each (page, &memory->set.pool) {
		if (page->io == IO_WRITING) {
			page->io = IO_IDLE;
			page->dirty = false;
			memory->tally.writes++;
		}
	}
	memory->writes_queued = false;
}

static void load(struct memory *memory, uint32_t number)
{
	set_fault(&memory->set, &memory->demand, 1);
	if (memory->writes_queued)
		finish_writes(memory);

	struct page *page = memory->spare ? memory->spare : allocate(1, sizeof *page);
	memory->spare = page->hash_next;
	*page = (struct page){ .state = PAGE_IN_USE, .index = number };
	memory->page_table[number] = page;
	pool_add(&memory->set.pool, page);
	page->policy.number = (uint16_t)number;
}

void memory_init(struct memory *memory, const struct replacement *replacement,
		 const struct resident_policy *allocation, const struct demand *demand)
{
	*memory = (struct memory){ .demand = *demand };
	set_init(&memory->set, allocation, replacement);
	memory->tally.limit = set_limit(&memory->set, demand, 1);
}

bool memory_touch(struct memory *memory, uint32_t number, bool write, uint32_t next_use)
{
	GROW(memory->page_table, memory->capacity, number);

	bool fault = !memory->page_table[number];
	set_begin_reference(&memory->set);
	if (fault)
		load(memory, number);

	struct page *page = memory->page_table[number];
	page->used = true;
	page->dirty |= write;
	set_end_reference(&memory->set, page, fault, next_use);
	tally_add(&memory->tally, &memory->set.pool, fault);
	return fault;
}

void memory_free(struct memory *memory)
{
	pool_for_each (page, &memory->set.pool)
		page_evict(page);
	for (struct page *page; (page = memory->spare); free(page))
		memory->spare = page->hash_next;
	free(memory->page_table);
}
