/*
 * A worker of the stress program. It and its descendants take operations at random, and check every
 * byte that they read against the model.
 */
#pragma once

#include "stress_mechanisms.h"
#include "stress_operations.h"

enum {
	COMMONS = 2,
	CHILD_STEPS = 100
};

#define UNKNOWN UINT32_MAX /* as a tag: a worker that has died wrote there last */

/* Memory and a file that all the workers map. In each page, one cell belongs to each of them. */
static struct common {
	char *base;
	size_t pages;
	uint32_t *tags;
} commons[COMMONS];

static unsigned worker, step;
static const char *doing = "starting";

static void say_where(void)
{
	dprintf(STDOUT_FILENO, "worker %u, generation %u, step %u, %s: ", worker, generation, step,
		doing);
}

static void take_steps(unsigned steps)
{
	uint32_t total = 0;

	for (size_t i = 0; i < operation_count; i++)
		total += operations[i].weight;
	for (step = 0; step < steps; step++) {
		const struct operation *operation = operations;
		for (uint32_t lot = draw(total); lot >= operation->weight; operation++)
			lot -= operation->weight;
		doing = operation->name;
		operation->run();
		show_progress();
	}
}

static char *own_cell(const struct common *common, size_t page)
{
	return common->base + page * PAGE + worker * CELL;
}

static void check_own_cell(const struct common *common, size_t page)
{
	if (common->tags[page] != UNKNOWN)
		cell_check(own_cell(common, page), common->tags[page]);
}

OPERATION(use_common_page, 100)
{
	struct common *common = &commons[draw(COMMONS)];
	size_t page = draw(common->pages);

	if (generation > 0)
		return;
	check_own_cell(common, page);
	if (draw(2))
		common->tags[page] = cell_write(own_cell(common, page));
	if (draw(4) == 0)
		CALL(madvise(common->base + page * PAGE, PAGE, MADV_PAGEOUT));
}

static void end_children(void)
{
	for (int i = 0; i < MOST_CHILDREN; i++)
		end_child(&children[i], false);
}

/* The worker goes on changing its file, so a child gives up the pages that show it. */
static void live_as_child(uint32_t seed, unsigned steps)
{
	generation++;
	random_state = seed;
	memset(children, 0, sizeof children);
	for (size_t page = 0; page < arena.pages; page++)
		if (shows_file(&arena.models[page]) || arena.models[page].backing == FILE_COPIED) {
			struct range run = { page, 1 };
			while (page + run.count < arena.pages &&
			       arena.models[page + run.count].backing > ANONYMOUS)
				run.count++;
			range_unmap(run);
		}
	file.fd = -1;
	take_steps(steps);
	end_children();
	/* A program that is refused memory as it starts can only crash. */
	if (draw(4) == 0 && !(plan.strict && options.hogs))
		CALL(execl("/bin/stress", "stress", "--nothing", NULL));
}

OPERATION(fork, 4)
{
	struct child *child = &children[generation == 0 ? draw(MOST_CHILDREN) : 0];
	uint32_t seed = draw(UINT32_MAX), steps = draw(2 * CHILD_STEPS);

	if (generation == plan.generations)
		return;
	step += steps / 2; /* or frequent forks would multiply the work in each generation */
	end_child(child, false);
	if (start_child(child) == 0) {
		live_as_child(seed, steps);
		_exit(0);
	}
}

OPERATION(kill, 4)
{
	end_child(&children[draw(MOST_CHILDREN)], true);
}

static void check_everything(void)
{
	static char buffer[PAGE];

	doing = "the last check";
	for (size_t page = 0; page < arena.pages; page++) {
		page_check(page);
		show_progress();
	}
	for (size_t page = 0; page < file.pages; page++) {
		TRANSFER(pread(file.fd, buffer, PAGE, page * PAGE));
		for (size_t cell = 0; cell < CELLS; cell++)
			cell_check(buffer + cell * CELL, file.contents[page].tags[cell]);
	}
	for (struct common *common = commons; common < commons + COMMONS; common++)
		for (size_t page = 0; page < common->pages; page++)
			check_own_cell(common, page);
}

static void *zeroed(size_t count, size_t size)
{
	return map(count * size / PAGE + 1, READ_WRITE, MAP_PRIVATE, -1);
}

static int sparse_file(size_t pages)
{
	char path[] = "/tmp/stressXXXXXX";
	int fd = CALL(mkstemp(path));

	CALL(unlink(path));
	CALL(ftruncate(fd, pages * PAGE));
	return fd;
}

static void make_commons(void)
{
	for (int i = 0; i < COMMONS; i++) {
		size_t pages = commons[i].pages = plan.common;
		commons[i].base = map(pages, READ_WRITE, MAP_SHARED, i ? sparse_file(pages) : -1);
	}
}

/* Some bugs need one operation to be frequent, and another never to come between. */
static void mix_operations(void)
{
	static const uint32_t factors[] = { 0, 1, 1, 4 };

	for (size_t i = 0; i < operation_count; i++)
		operations[i].weight *= factors[draw(sizeof factors / sizeof *factors)];
}

/* `life` counts those who had this number before, and died of a lost page. */
static void work(unsigned number, unsigned life)
{
	before_failing = say_where;
	worker = number;
	random_state = ((uint64_t)life << 32 | options.seed) * MOST_WORKERS + number;
	for (struct common *common = commons; common < commons + COMMONS; common++) {
		common->tags = zeroed(common->pages, sizeof *common->tags);
		for (size_t page = 0; life > 0 && page < common->pages; page++)
			common->tags[page] = UNKNOWN;
	}
	file.pages = plan.file;
	file.fd = sparse_file(file.pages);
	file.contents = zeroed(file.pages, sizeof *file.contents);
	arena.pages = plan.arena;
	arena.models = zeroed(arena.pages, sizeof *arena.models);
	/* A page at each end stays mapped, so that no large mapping can reach into a hole. */
	arena.base = map(arena.pages + 2, READ_WRITE, MAP_PRIVATE, -1) + PAGE;
	range_map((struct range){ 0, arena.pages }, ANONYMOUS, 0);
	for (size_t page = 0; page < arena.pages; page++) {
		page_write(page, draw(CELLS));
		show_progress();
	}
	take_steps(options.steps / (life + 1));
	end_children();
	check_everything();
}
