/*
 * Address translation through the kinds of page table. With a map, its pages are present and any
 * other is a fault. Without one, a fault brings the page into the next frame, round and round.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "scripts/sim/hardware/page_table.h"
#include "scripts/sim/hardware/pairs.h"
#include "scripts/sim/numbering.h"

#define FRAMES_MAX     (1u << 20)
#define ENTRY_SIZE_MAX 64
#define KINDS_MAX      8

static struct geometry geometry;
static unsigned address_bits;

static struct chosen {
	const struct page_table *kind;
	uint64_t reads;
} chosen[KINDS_MAX], *chosen_end = chosen, *walking;

static struct numbering pages, processes;
static struct virtual_page *occupants; /* by frame; NULL with a map */
static uint64_t references, faults, steps;

#define chosen_for_each(table) for (struct chosen *table = chosen; table < chosen_end; table++)

void walk_read(const char *table, uint64_t index, const char *kind, uint32_t value)
{
	walking->reads++;
	if (references < steps)
		ROW("read", TEXT("table", table), NUMBER("index", index), TEXT("holds", kind),
		    NUMBER_IF(value != NONE, "value", value));
}

static struct virtual_page page_of(const struct reference *reference)
{
	number_of(&processes, &(struct reference){ .space = reference->space });
	return (struct virtual_page){ reference->space, number_of(&pages, reference),
				      reference->page };
}

static uint32_t bring_in(const struct virtual_page *page)
{
	uint32_t frame = (uint32_t)(faults % geometry.frames);

	chosen_for_each (table) {
		if (faults >= geometry.frames)
			table->kind->unmap(&occupants[frame], frame);
		table->kind->map(page, frame);
	}
	occupants[frame] = *page;
	return frame;
}

static void take(void *context, const struct reference *reference)
{
	if (address_bits < 64 && reference->address >> address_bits)
		refuse_call("--address-bits is %u, too few for the address %" PRIu64 " (%#" PRIx64
			    "); give from %d to 64",
			    address_bits, reference->address, reference->address,
			    64 - __builtin_clzll(reference->address));

	struct virtual_page page = page_of(reference);
	uint64_t offset = reference->address % geometry.page_size;
	uint32_t frame = NONE;

	for (walking = chosen; walking < chosen_end; walking++) {
		uint32_t found = walking->kind->walk(&page);

		ASSERT(walking == chosen || found == frame);
		frame = found;
	}

	bool fault = frame == NONE;
	if (fault && occupants)
		frame = bring_in(&page);
	faults += fault;
	if (references++ < steps)
		ROW("step", NUMBER("address", reference->address),
		    NUMBER("hex", reference->naming != PAGES_NUMBERED),
		    NUMBER_IF(reference->naming == PAGES_RECORDED, "process", page.process),
		    NUMBER("page", page.page), NUMBER("offset", offset), NUMBER("fault", fault),
		    NUMBER_IF(frame != NONE, "frame", frame),
		    NUMBER_IF(frame != NONE, "physical", frame * geometry.page_size + offset));
}

static void read_map(const char *text)
{
	struct pairs map = pairs_parameter("map", text);

	for (uint32_t i = 0; i < map.count; i++) {
		const struct pair *pair = &map.at[i];
		struct virtual_page page = page_of(&(struct reference){ .page = pair->first });

		if (page.number != i)
			refuse_call("--map has page %" PRIu64 " twice", page.page);
		if (page.page > geometry.last_page)
			refuse_call("--map has page %" PRIu64 ", but pages run from 0 to %" PRIu64,
				    page.page, geometry.last_page);
		if (pair->second >= geometry.frames)
			refuse_call("--map has frame %" PRIu64
				    ", but frames run from 0 to %u; give more --frames",
				    pair->second, geometry.frames - 1);
		chosen_for_each (table) {
			if (!pair->missing)
				table->kind->map(&page, (uint32_t)pair->second);
		}
	}
	free(map.at);
}

static void read_geometry(char **words)
{
	address_bits = (unsigned)parameter_number(words, "address-bits", 1, 64);
	geometry.page_size = parameter_number(words, "page-size", 2, 1ull << MIN(address_bits, 40));
	geometry.last_page = (UINT64_MAX >> (64 - address_bits)) / geometry.page_size;
	geometry.entry_size = parameter_number(words, "entry-size", 1, ENTRY_SIZE_MAX);
	geometry.frames = (uint32_t)parameter_number(words, "frames", 1, FRAMES_MAX);
}

/* sim translate page-size= address-bits= entry-size= frames= [map=] steps= KIND... */
COMMAND(translate)
{
	read_geometry(words);
	steps = parameter_steps(words);
	for (int i = 0; i < count; i++) {
		table_for_each (kind, page_tables) {
			if (!strcmp(words[i], kind->name) && chosen_end < chosen + KINDS_MAX) {
				kind->init(words, &geometry);
				chosen_end++->kind = kind;
			}
		}
	}
	if (parameter_text(words, "map"))
		read_map(parameter_text(words, "map"));
	else
		occupants = allocate(geometry.frames, sizeof *occupants);
	read_input(take, NULL);

	chosen_for_each (table) {
		table->kind->report((uint32_t)processes.count);
		ROW("total", NUMBER("address_bits", address_bits),
		    NUMBER("page_size", geometry.page_size),
		    NUMBER("entry_size", geometry.entry_size), NUMBER("references", references),
		    NUMBER("faults", faults), NUMBER("table_reads", table->reads));
	}
}
