/*
 * sim replace STEPS PROCESSES OWN_PAGES ALL_PAGES (REPLACEMENT ALLOCATION FRAMES)...
 *
 * Runs the input under each pair of policies with so many frames, and prints the lines of
 * mm/policy/tally.h for each: the first STEPS steps, and the totals.
 */
#include <stdlib.h>

#include "scripts/sim/command.h"
#include "scripts/sim/memory.h"
#include "scripts/sim/numbering.h"
#include "scripts/sim/stack.h"

#define FRAMES_MAX   PAGES_MAX
#define STREAMED_MAX 32 /* more runs than this take turns at a stored input */
#define STACK_RUNS   4  /* so many of LRU are quicker in one pass */
#define STORED_MAX   200000000u
#define WRITE_BIT    (1u << 31)

enum method {
	STREAMED,
	STORED,
	STACKED
};

struct run {
	const struct replacement *replacement;
	const struct resident_policy *allocation;
	struct demand demand;
	enum method method;
	struct memory memory;
};

struct simulation {
	struct run *runs;
	size_t run_count;
	struct run *streamed[STREAMED_MAX];
	size_t streamed_count;
	uint32_t steps;

	struct numbering numbering;
	struct stack stack;
	bool stacks, stores;
	uint32_t *stored, *next_uses; /* page numbers with WRITE_BIT, and times */
	size_t stored_count, stored_capacity;
};

extern const struct replacement lru_replacement;

static void start(struct run *run)
{
	memory_init(&run->memory, run->replacement, run->allocation, &run->demand);
}

static void touch(const struct simulation *simulation, struct run *run, uint32_t number, bool write,
		  uint32_t next_use)
{
	struct memory *memory = &run->memory;
	bool fault = memory_touch(memory, number, write, next_use);
	char line[TALLY_LINE];

	if (memory->tally.references <= simulation->steps) {
		tally_show_step(line, &memory->tally, &memory->set, number, write, fault);
		fputs(line, stdout);
	}
}

static void take(void *context, const struct reference *reference)
{
	struct simulation *simulation = context;
	uint32_t number = number_of(&simulation->numbering, reference);

	for (size_t i = 0; i < simulation->streamed_count; i++)
		touch(simulation, simulation->streamed[i], number, reference->write, NEVER);
	if (simulation->stacks)
		stack_touch(&simulation->stack, number, reference->write);
	if (simulation->stores) {
		if (simulation->stored_count == STORED_MAX)
			refuse_call("opt and long sweeps take at most %u references", STORED_MAX);
		GROW(simulation->stored, simulation->stored_capacity, simulation->stored_count);
		simulation->stored[simulation->stored_count++] =
			number | (reference->write ? WRITE_BIT : 0);
	}
}

/* One pass backwards gives every reference the time of the next to its page. */
static void foresee(struct simulation *simulation)
{
	uint32_t *next = allocate(simulation->numbering.count, sizeof *next);

	simulation->next_uses = allocate(simulation->stored_count, sizeof *next);
	for (uint32_t time = (uint32_t)simulation->stored_count; time > 0; time--) {
		uint32_t *use = &next[simulation->stored[time - 1] & ~WRITE_BIT];

		simulation->next_uses[time - 1] = *use ? *use : NEVER;
		*use = time;
	}
	free(next);
}

static void replay(const struct simulation *simulation, struct run *run)
{
	start(run);
	for (size_t i = 0; i < simulation->stored_count; i++)
		touch(simulation, run, simulation->stored[i] & ~WRITE_BIT,
		      simulation->stored[i] & WRITE_BIT, simulation->next_uses[i]);
}

static bool is_plain_lru(const struct run *run)
{
	return run->replacement == &lru_replacement && run->allocation == &global_resident;
}

static void choose_methods(struct simulation *simulation)
{
	struct run *end = simulation->runs + simulation->run_count;
	size_t lru_runs = 0;

	for (struct run *run = simulation->runs; run < end; run++)
		lru_runs += is_plain_lru(run);
	simulation->stacks = lru_runs >= STACK_RUNS && simulation->steps == 0;

	/* The steps of different runs must not mingle. */
	size_t streams = simulation->steps && simulation->run_count > 1 ? 0 : STREAMED_MAX;
	for (struct run *run = simulation->runs; run < end; run++) {
		if (simulation->stacks && is_plain_lru(run)) {
			run->method = STACKED;
		} else if (run->replacement->inputs & BY_FUTURE ||
			   simulation->streamed_count == streams) {
			run->method = STORED;
			simulation->stores = true;
		} else {
			simulation->streamed[simulation->streamed_count++] = run;
			start(run);
		}
	}
}

static void finish(const struct simulation *simulation, struct run *run)
{
	char line[TALLY_LINE];

	if (run->method == STORED)
		replay(simulation, run);
	if (run->method == STACKED)
		run->memory.tally = stack_tally(&simulation->stack, run->demand.frames);
	tally_show_total(line, &run->memory.tally);
	fputs(line, stdout);
	if (run->method != STACKED)
		memory_free(&run->memory);
}

static struct run parse_run(char **words, struct demand demand)
{
	struct run run = { replacement_named(words[0]), resident_policy_named(words[1]),
			   .demand = demand };

	if (!run.replacement || !run.allocation)
		refuse_call("there is no policy '%s'", words[run.replacement != NULL]);
	run.demand.frames = (uint32_t)number_argument(words[2], "frames", 1, FRAMES_MAX);
	return run;
}

static struct demand parse_demand(char **words)
{
	return (struct demand){
		.processes = (uint32_t)number_argument(words[0], "processes", 1, UINT32_MAX),
		.own_pages = (uint32_t)number_argument(words[1], "a size", 1, UINT32_MAX),
		.all_pages = number_argument(words[2], "the sum of the sizes", 1, UINT64_MAX),
	};
}

COMMAND(replace)
{
	if (count < 7 || count % 3 != 1)
		refuse_call("replace takes four numbers, and three words for each run");

	struct simulation simulation = { .run_count = (size_t)(count - 4) / 3 };
	simulation.steps = (uint32_t)number_argument(words[0], "steps", 0, UINT16_MAX);
	simulation.runs = allocate(simulation.run_count, sizeof *simulation.runs);
	for (size_t i = 0; i < simulation.run_count; i++)
		simulation.runs[i] = parse_run(&words[4 + 3 * i], parse_demand(&words[1]));

	choose_methods(&simulation);
	read_input(take, &simulation);
	if (simulation.stacks)
		stack_finish(&simulation.stack);
	if (simulation.stores)
		foresee(&simulation);
	for (size_t i = 0; i < simulation.run_count; i++)
		finish(&simulation, &simulation.runs[i]);
	printf("pages %zu\n", simulation.numbering.count);
	numbering_print(&simulation.numbering, simulation.steps);

	numbering_free(&simulation.numbering);
	stack_free(&simulation.stack);
	free(simulation.stored);
	free(simulation.next_uses);
	free(simulation.runs);
}

/* sim share PROCESSES OWN_PAGES ALL_PAGES REPLACEMENT ALLOCATION FRAMES: one process's frames. */
COMMAND(share)
{
	if (count != 6)
		refuse_call("share takes three numbers and a run");

	struct run run = parse_run(&words[3], parse_demand(words));
	start(&run);
	printf("%u\n", run.memory.tally.limit);
}
