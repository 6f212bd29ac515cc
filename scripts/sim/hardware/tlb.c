/*
 * The translation lookaside buffer. A page's set is its number modulo the number of sets. Entries
 * carry their process's number, unless the TLB is of the kind that is flushed at each switch.
 */
#include "scripts/sim/hardware/associative.h"
#include "scripts/sim/hardware/parameter.h"
#include "scripts/sim/numbering.h"

#define ENTRIES_MAX (1u << 20)
#define LABEL_SIZE  48

struct tlbs {
	struct associative each[LIST_MAX];
	uint64_t hits[LIST_MAX];
	size_t count;
	struct numbering pages;
	bool flushes;
	uint32_t process;
	uint64_t references, switches, steps;
};

static void look_up(struct tlbs *tlbs, size_t which, const struct reference *reference,
		    uint32_t page, bool flushed)
{
	struct associative *tlb = &tlbs->each[which];
	uint32_t set = (uint32_t)(reference->page % tlb->set_count), evicted;

	if (flushed)
		associative_flush(tlb);

	bool hit = associative_touch(tlb, set, page, &evicted);
	tlbs->hits[which] += hit;
	if (tlbs->count > 1 || tlbs->references >= tlbs->steps)
		return;

	char label[LABEL_SIZE], victim[LABEL_SIZE] = "";
	reference_label(reference, label, sizeof label);
	if (evicted != NONE)
		reference_label(&tlbs->pages.first_uses[evicted], victim, sizeof victim);
	ROW("step", TEXT("page", label), NUMBER("set", set), TEXT("result", hit ? "hit" : "miss"),
	    TEXT_IF(evicted != NONE, "evicted", victim), NUMBER("flushed", flushed));
}

static void take(void *context, const struct reference *reference)
{
	struct tlbs *tlbs = context;
	uint32_t page = number_of(&tlbs->pages, reference);
	bool switched = reference->naming == PAGES_RECORDED && tlbs->references > 0 &&
			reference->space != tlbs->process;

	for (size_t i = 0; i < tlbs->count; i++)
		look_up(tlbs, i, reference, page, switched && tlbs->flushes);
	tlbs->process = reference->space;
	tlbs->switches += switched;
	tlbs->references++;
}

/* Fully associative, unless the ways are given. */
static struct associative tlb_create(char **words, uint32_t entries)
{
	uint32_t ways = entries;

	if (parameter_text(words, "ways"))
		ways = (uint32_t)parameter_number(words, "ways", 1, entries);
	if (entries % ways)
		refuse_call("--ways cannot be %u; give a number from 1 to %u that divides %u", ways,
			    entries, entries);
	return associative_create(entries / ways, ways, parameter_text(words, "fifo"));
}

/* sim tlb entries= [ways=] [fifo=] [flush=] steps= */
COMMAND(tlb)
{
	struct number_list entries = parameter_list(words, "entries", 1, ENTRIES_MAX);
	struct tlbs tlbs = { .count = entries.count,
			     .flushes = parameter_text(words, "flush"),
			     .steps = parameter_steps(words) };

	for (size_t i = 0; i < tlbs.count; i++)
		tlbs.each[i] = tlb_create(words, (uint32_t)entries.at[i]);
	read_input(take, &tlbs);
	for (size_t i = 0; i < tlbs.count; i++) {
		ROW("total", NUMBER("entries", entries.at[i]), NUMBER("ways", tlbs.each[i].ways),
		    NUMBER("references", tlbs.references), NUMBER("hits", tlbs.hits[i]),
		    NUMBER("misses", tlbs.references - tlbs.hits[i]),
		    NUMBER("switches", tlbs.switches));
		associative_free(&tlbs.each[i]);
	}
	numbering_free(&tlbs.pages);
}
