/*
 * stress SEED STEPS: looks for races. Four workers, each with as much memory as the machine, take
 * STEPS operations at random and check every byte that they read against a model. The seed fixes
 * what each process does; how their steps interleave is up to the kernel and the disk.
 */
#define CHECK_WITHOUT_MAIN
#include "stress_mechanisms.h"
#include "stress_operations.h"

enum {
	WORKERS = CELLS,
	COMMONS = 2,
	MOST_CHILDREN = 2,
	GENERATIONS = 3,
	CHILD_STEPS = 100
};

/* Memory and a file that all the workers map. In each page, one cell belongs to each of them. */
static struct common {
	char *base;
	size_t pages;
	uint32_t *tags;
} commons[COMMONS];

static unsigned worker, generation, step;
static pid_t children[MOST_CHILDREN];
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
	}
}

static char *own_cell(const struct common *common, size_t page)
{
	return common->base + page * PAGE + worker * CELL;
}

OPERATION(use_common_page, 100)
{
	struct common *common = &commons[draw(COMMONS)];
	size_t page = draw(common->pages);

	if (generation > 0)
		return;
	cell_check(own_cell(common, page), common->tags[page]);
	if (draw(2))
		common->tags[page] = cell_write(own_cell(common, page));
	if (draw(4) == 0)
		CHECK_EQ(madvise(common->base + page * PAGE, PAGE, MADV_PAGEOUT), 0);
}

/* Waits for the child, or kills it wherever it has got to. */
static void end_child(pid_t *child, bool by_force)
{
	if (*child == 0)
		return;
	if (by_force)
		CHECK_EQ(kill(*child, SIGKILL), 0);
	int status = status_of(*child);
	if (status != 0 && !(by_force && status == 128 + SIGKILL))
		FAIL("a child ended with status %d", status);
	*child = 0;
}

static void end_children(void)
{
	for (int i = 0; i < MOST_CHILDREN; i++)
		end_child(&children[i], false);
}

/* The worker goes on changing its file, so a child gives up the pages that show it. */
static void live_as_child(uint32_t seed)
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
	take_steps(draw(2 * CHILD_STEPS));
	end_children();
	if (draw(4) == 0)
		CHECK_EQ(execl("/bin/stress", "stress", "--nothing", NULL), 0);
}

OPERATION(fork, 4)
{
	pid_t *child = &children[draw(MOST_CHILDREN)];
	uint32_t seed = draw(UINT32_MAX);

	if (generation == GENERATIONS)
		return;
	end_child(child, false);
	*child = fork_if_allowed();
	if (*child == 0) {
		live_as_child(seed);
		_exit(0);
	}
	if (*child < 0)
		*child = 0;
}

OPERATION(kill, 4)
{
	end_child(&children[draw(MOST_CHILDREN)], true);
}

static void check_everything(void)
{
	static char buffer[PAGE];

	doing = "the last check";
	for (size_t page = 0; page < arena.pages; page++)
		page_check(page);
	for (size_t page = 0; page < file.pages; page++) {
		CHECK_EQ(pread(file.fd, buffer, PAGE, page * PAGE), PAGE);
		for (size_t cell = 0; cell < CELLS; cell++)
			cell_check(buffer + cell * CELL, file.contents[page].tags[cell]);
	}
	for (struct common *common = commons; common < commons + COMMONS; common++)
		for (size_t page = 0; page < common->pages; page++)
			cell_check(own_cell(common, page), common->tags[page]);
}

static void *zeroed(size_t count, size_t size)
{
	return map_pages(count * size / PAGE + 1, MAP_PRIVATE, -1);
}

static int sparse_file(size_t pages)
{
	int fd = filled_file(1, 0);

	CHECK_EQ(ftruncate(fd, pages * PAGE), 0);
	return fd;
}

static void work(unsigned number, uint32_t seed, unsigned steps)
{
	before_failing = say_where;
	worker = number;
	random_state = (uint64_t)seed * WORKERS + number;
	file.pages = ram_pages() / 8;
	file.fd = sparse_file(file.pages);
	file.contents = zeroed(file.pages, sizeof *file.contents);
	arena.pages = ram_pages();
	arena.models = zeroed(arena.pages, sizeof *arena.models);
	/* A page at each end stays mapped, so that no large mapping can reach into a hole. */
	arena.base = map_pages(arena.pages + 2, MAP_PRIVATE, -1) + PAGE;
	range_map((struct range){ 0, arena.pages }, ANONYMOUS, 0);
	for (size_t page = 0; page < arena.pages; page++)
		page_write(page, draw(CELLS));
	take_steps(steps);
	end_children();
	check_everything();
}

int main(int argc, char **argv)
{
	struct sigaction action = { .sa_sigaction = on_sigsegv, .sa_flags = SA_SIGINFO };
	pid_t workers[WORKERS];

	if (argc == 2 && strcmp(argv[1], "--nothing") == 0)
		return 0;
	if (argc != 3) {
		fputs("usage: stress SEED STEPS\n", stderr);
		return 2;
	}
	uint32_t seed = strtoul(argv[1], NULL, 10), steps = strtoul(argv[2], NULL, 10);
	CHECK_EQ(sigaction(SIGSEGV, &action, NULL), 0);
	for (int i = 0; i < COMMONS; i++) {
		size_t pages = commons[i].pages = ram_pages() / 16;
		commons[i].base = map_pages(pages, MAP_SHARED, i ? sparse_file(pages) : -1);
		commons[i].tags = zeroed(pages, sizeof *commons[i].tags);
	}
	for (unsigned i = 0; i < WORKERS; i++)
		workers[i] = SPAWN(work(i, seed, steps));
	for (unsigned i = 0; i < WORKERS; i++)
		if (status_of(workers[i]) != 0)
			FAIL("seed %u failed in worker %u", seed, i);
	printf("seed %u: every byte was right\n", seed);
	return 0;
}
