/*
 * The size of a round of the stress program. It adds up the most that its workers could ever hold,
 * and shrinks them until that fits into RAM and swap. So it knows, without asking the kernel's
 * killer, that no worker need die.
 */
#pragma once

#define CHECK_WITHOUT_MAIN
#include "pressure.h"
#include "vmstat.h"

#include <sys/param.h>
#include <sys/swap.h>

enum {
	MOST_WORKERS = 4,
	MOST_CHILDREN = 2, /* of a worker at a time; its descendants have one each */
	MOST_GENERATIONS = 3,
	LEAST_ARENA = 64, /* pages, like all sizes here */
	MOST_ARENA = 2560,
	LARGEST_PASSING = 32, /* what one operation may map for its own duration */
	PROGRAM = 64,         /* a process's data, heap and stack */
	KERNEL = 24,          /* its kernel stack, a pipe, and the usual page tables */
	MOST_SPARSE_TABLES = 24,
	TABLE_SPAN = 4 << 20,
	FRAMES_PER_TABLE = 2,
	KIB_PER_PAGE = PAGE / 1024
};

/* From the command line. stress.c explains them. */
static struct {
	unsigned seed, steps, mix, hogs, ballast, bad_slots, lossy, swapoff, verbose;
} options;

static struct {
	unsigned workers, generations;
	size_t arena, file, common, sparse_tables;
	size_t block; /* extra_needs.block, or 0 if the machine has no room for it */
	bool strict;
	size_t everything; /* all frames and slots */
	size_t hog_alone;  /* what a hog is sure to get by itself, */
	size_t spare;      /* and beside workers that hold all they can */
} plan;

/* The pages that the extras' operations hold. Their constructors fill it in. */
static struct {
	size_t kept;  /* by a process, which inherits as many from each ancestor */
	size_t block; /* of contiguous frames, which a worker takes for a moment */
} extra_needs;

/* Opens a file that lives in RAM and swap. NULL unless an extra has such files. */
static int (*open_memory_file)(void);

/* The disk that comes and goes. */
static const char *swapoff_disk(void)
{
	static const char *const disks[] = { "/dev/hdc", "/dev/hdd", "/dev/hdb" };

	return disks[options.swapoff - 1];
}

/* The pages that are to be had from now on, once a hog, if any, has started. */
static size_t capacity(void)
{
	enum {
		TO_RUN_IN = 64,       /* programs' text, and the file system's buffers */
		PAGES_PER_FRAME = 256 /* of bookkeeping: page tables, and the counts of slots */
	};
	long pages =
		(meminfo("MemFree:") + meminfo("Cached:") + meminfo("SwapFree:")) / KIB_PER_PAGE;

	pages -= MAX(vmstat("lotsfree"), vmstat("desfree")) + vmstat("minfree") + TO_RUN_IN;
	if (plan.strict)
		pages = MIN(pages,
			    (meminfo("CommitLimit:") - meminfo("Committed_AS:")) / KIB_PER_PAGE);
	pages -= pages / PAGES_PER_FRAME + (long)options.bad_slots;
	return MAX(pages - (options.hogs || options.ballast ? PROGRAM + KERNEL : 0), 0);
}

/* The most that one process holds, if it shares nothing with its parent any more. */
static size_t process_demand(void)
{
	enum {
		PAGES_PER_PAGE = 32 /* of bookkeeping: the model, regions and tables */
	};

	return plan.arena + (plan.arena + plan.file + plan.common) / PAGES_PER_PAGE +
	       plan.sparse_tables * (1 + FRAMES_PER_TABLE) + PROGRAM + KERNEL +
	       extra_needs.kept * (plan.generations + 1) + LARGEST_PASSING;
}

/* Files do not count, since their pages can always go back to the disk. */
static size_t demand(void)
{
	enum {
		USUAL_REGIONS = 8,
		CHARGE_PER_REGION = 3 /* under commit=strict, for the tables that it may need */
	};
	size_t family = (1 + MOST_CHILDREN * plan.generations) * process_demand();
	size_t regions = plan.arena + plan.sparse_tables + USUAL_REGIONS;

	if (plan.strict) /* a worker must get on, at least when it has no descendants */
		family = MAX(family, process_demand() + CHARGE_PER_REGION * regions);
	return plan.workers * (family + plan.block) + plan.common;
}

static void set_arena(size_t pages)
{
	plan.arena = MAX(pages, LEAST_ARENA);
	plan.common = plan.arena / 16;
	plan.sparse_tables = MIN(plan.arena / 32, MOST_SPARSE_TABLES);
}

/* Gives up whatever will be missed least. */
static void shrink_plan(void)
{
	if (plan.generations > 1 && plan.arena <= MIN(ram_pages(), MOST_ARENA) / 2)
		plan.generations--;
	else if (plan.arena < plan.block / 2)
		plan.block = 0;
	else if (plan.arena > LEAST_ARENA)
		set_arena(plan.arena * 7 / 8);
	else if (plan.workers > 2 || plan.generations == 0)
		plan.workers--;
	else
		plan.generations--;
	if (plan.workers == 0)
		FAIL("the machine is too small for one worker");
}

static bool commit_is_strict(void)
{
	char word[8] = "";
	int fd = open("/proc/sys/vm/commit", O_RDONLY);

	CHECK(read(fd, word, sizeof word) > 0 && close(fd) == 0);
	return word[0] == 's';
}

static void make_plan(void)
{
	plan.strict = commit_is_strict();
	plan.everything = ram_pages() + meminfo("SwapTotal:") / KIB_PER_PAGE;
	plan.workers = MOST_WORKERS;
	plan.generations = MOST_GENERATIONS;
	plan.block = ram_pages() > 2 * extra_needs.block ? extra_needs.block : 0;
	set_arena(MIN(ram_pages(), MOST_ARENA));
	plan.file = MAX(plan.arena / 8, LEAST_ARENA);

	plan.hog_alone = capacity();
	if (options.swapoff) /* which therefore cannot be counted on */
		CHECK_EQ(swapoff(swapoff_disk()), 0);
	size_t room = capacity();
	if (options.swapoff)
		CHECK_EQ(swapon(swapoff_disk(), 0), 0);
	/* Ballast should fill RAM, or a large machine would never page. */
	while (demand() > room ||
	       (options.ballast && demand() + ram_pages() > room && plan.arena > 4 * LEAST_ARENA))
		shrink_plan();
	plan.spare = room - demand();
}
