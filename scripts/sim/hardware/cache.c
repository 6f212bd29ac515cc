/*
 * A cache that is indexed by physical address, under two ways of handing out frames: blindly, and
 * by colour, as extras/colour/colour.c does. Only a frame's colour decides where its lines fall. A
 * miss is compulsory on a line's first use, one of capacity if a fully associative cache of the
 * same size would miss too, and otherwise a conflict.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "scripts/sim/hardware/associative.h"
#include "scripts/sim/hardware/pairs.h"
#include "scripts/sim/hardware/parameter.h"
#include "scripts/sim/hardware/size.h"
#include "scripts/sim/numbering.h"

#define CACHE_SIZE_MAX (1u << 30)
#define LINES_MAX      (1u << 22)

enum outcome {
	HIT,
	COMPULSORY,
	CAPACITY,
	CONFLICT,
	OUTCOMES
};
static const char *const outcome_names[] = { "hit", "compulsory", "capacity", "conflict" };

enum scheme {
	UNCOLOURED,
	COLOURED,
	SCHEMES
};

struct experiment {
	uint64_t size, ways, line_size, page_size, colours;
	struct associative caches[SCHEMES], ideal;
	uint64_t outcomes[SCHEMES][OUTCOMES];
	struct numbering pages, lines;
	uint64_t *frames; /* by page, as they are handed out blindly */
	size_t frame_capacity;
	bool frames_given;
	unsigned short random[3];
	uint64_t references, steps;
};

/* A recording knows only pages, so there a whole page stands for a line. */
static void create_caches(struct experiment *it, const struct reference *first)
{
	if (first->naming == PAGES_RECORDED) {
		if (it->size / it->ways < it->page_size)
			refuse_call("--size must be at least %s for a recording, which knows only "
				    "pages",
				    size_text(it->ways * it->page_size).text);
		it->line_size = it->page_size;
	}

	uint32_t lines = (uint32_t)(it->size / it->line_size), ways = (uint32_t)it->ways;
	for (enum scheme scheme = 0; scheme < SCHEMES; scheme++)
		it->caches[scheme] = associative_create(lines / ways, ways, false);
	it->ideal = associative_create(1, lines, false);
}

static void add_frame(struct experiment *it, uint32_t page, uint64_t frame)
{
	GROW(it->frames, it->frame_capacity, page);
	it->frames[page] = frame;
}

static uint64_t blind_frame(struct experiment *it, const struct reference *reference)
{
	size_t known = it->pages.count;
	uint32_t page = number_of(&it->pages, reference);

	if (page == known && it->frames_given)
		refuse_call("--map gives no frame for page %" PRIu64, reference->page);
	if (page == known)
		add_frame(it, page, (uint64_t)(erand48(it->random) * (double)it->colours));
	return it->frames[page];
}

static void take(void *context, const struct reference *reference)
{
	struct experiment *it = context;

	if (it->references == 0)
		create_caches(it, reference);

	struct reference whole_line = { .page = reference->address / it->line_size,
					.space = reference->space };
	size_t known = it->lines.count;
	uint32_t line = number_of(&it->lines, &whole_line), evicted, sets[SCHEMES];
	bool would_hit = associative_touch(&it->ideal, 0, line, &evicted);
	enum outcome miss = line == known ? COMPULSORY : would_hit ? CONFLICT : CAPACITY;
	enum outcome outcomes[SCHEMES];
	uint64_t frames[] = {
		[UNCOLOURED] = blind_frame(it, reference), [COLOURED] = reference->page
	};

	for (enum scheme scheme = 0; scheme < SCHEMES; scheme++) {
		struct associative *cache = &it->caches[scheme];
		uint64_t physical = frames[scheme] % it->colours * it->page_size +
				    reference->address % it->page_size;

		sets[scheme] = (uint32_t)(physical / it->line_size % cache->set_count);
		outcomes[scheme] =
			associative_touch(cache, sets[scheme], line, &evicted) ? HIT : miss;
		it->outcomes[scheme][outcomes[scheme]]++;
	}
	if (it->references++ < it->steps)
		ROW("step", NUMBER("address", reference->address), NUMBER("page", reference->page),
		    NUMBER("hex", reference->naming != PAGES_NUMBERED),
		    NUMBER("uncoloured_set", sets[UNCOLOURED]),
		    TEXT("uncoloured", outcome_names[outcomes[UNCOLOURED]]),
		    NUMBER("coloured_set", sets[COLOURED]),
		    TEXT("coloured", outcome_names[outcomes[COLOURED]]));
}

static void read_geometry(struct experiment *it, char **words)
{
	it->page_size = parameter_power_of_two(words, "page-size", 1, CACHE_SIZE_MAX);
	it->line_size = parameter_power_of_two(words, "line", 1, it->page_size);
	it->size = parameter_number(words, "size", it->line_size,
				    MIN(it->line_size * LINES_MAX, CACHE_SIZE_MAX));
	it->ways = parameter_number(words, "ways", 1, it->size / it->line_size);

	uint64_t row = it->ways * it->line_size;
	if (it->size % row || !is_power_of_two(it->size / row))
		refuse_call("--size must be --ways times --line (%s) times a power of two",
			    size_text(row).text);
	it->colours = MAX(it->size / it->ways / it->page_size, 1);
}

static void read_map(struct experiment *it, const char *text)
{
	struct pairs map = pairs_parameter("map", text);

	for (uint32_t i = 0; i < map.count; i++) {
		if (number_of(&it->pages, &(struct reference){ .page = map.at[i].first }) != i ||
		    map.at[i].missing)
			refuse_call("--map must give page %" PRIu64 " one frame", map.at[i].first);
		add_frame(it, i, map.at[i].second);
	}
	it->frames_given = true;
	free(map.at);
}

/* sim cache size= ways= line= page-size= seed= [map=] steps= */
COMMAND(cache)
{
	uint64_t seed = parameter_number(words, "seed", 0, UINT16_MAX);
	struct experiment it = { .random = { 0x330E, (unsigned short)seed,
					     0 }, /* as srand48 does */
				 .steps = parameter_steps(words) };

	read_geometry(&it, words);
	if (parameter_text(words, "map"))
		read_map(&it, parameter_text(words, "map"));
	read_input(take, &it);

	for (enum scheme scheme = 0; scheme < SCHEMES; scheme++) {
		const uint64_t *counts = it.outcomes[scheme];

		ROW(scheme == COLOURED ? "coloured" : "uncoloured", NUMBER("hits", counts[HIT]),
		    NUMBER("compulsory", counts[COMPULSORY]), NUMBER("capacity", counts[CAPACITY]),
		    NUMBER("conflict", counts[CONFLICT]));
		associative_free(&it.caches[scheme]);
	}
	ROW("total", NUMBER("size", it.size), NUMBER("ways", it.ways), NUMBER("line", it.line_size),
	    NUMBER("sets", it.caches[0].set_count), NUMBER("colours", it.colours),
	    NUMBER("references", it.references));
	associative_free(&it.ideal);
	numbering_free(&it.pages);
	numbering_free(&it.lines);
	free(it.frames);
}
