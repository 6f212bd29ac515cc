/*
 * Load control asks two things of its policies, each of them one file. A criterion, in load/, says
 * when there are too many active jobs, and when there is room for another. A victim policy, in
 * victim/, says which one goes.
 */
#pragma once

#include "lib/setting.h"
#include "mm/job.h"

/* What the whole system has done in some interval. */
struct activity {
	uint64_t ns;
	uint64_t cpu_ns;  /* given to jobs */
	uint64_t disk_ns; /* for which the busiest swap disk was busy */
	uint32_t faults;  /* that needed a disk */
	uint32_t scanned; /* steps of the hand */
};

struct load {
	uint32_t capacity; /* frames that jobs can have */
	uint32_t demand;   /* the working sets of the active jobs that are not asleep */
	uint32_t spare;    /* frames that are free, beyond what the scanner keeps so */
	bool evicting;     /* pages are being evicted, and read back */

	/* The last interval; NULL until a whole one passes with the same jobs active. */
	const struct activity *recent;
};

struct load_criterion {
	const char *name;
	bool (*is_overloaded)(const struct load *load);
	bool (*has_room)(const struct load *load, uint32_t working_set);
};

struct victim_policy {
	const char *name;

	/* The job with the highest rank is suspended. */
	int64_t (*rank)(const struct job *job, uint32_t resident_pages);
};

TABLE_DECLARE(load_criteria, const struct load_criterion);
TABLE_DECLARE(victim_policies, const struct victim_policy);

#define LOAD_CRITERION(id, ...)                                                                    \
	const struct load_criterion id##_criterion = { __VA_ARGS__ };                              \
	TABLE_ADD(load_criteria, id##_criterion)

#define VICTIM_POLICY(id, ...)                                                                     \
	const struct victim_policy id##_victim = { __VA_ARGS__ };                                  \
	TABLE_ADD(victim_policies, id##_victim)

/* The defaults. */
extern const struct load_criterion working_set_criterion;
extern const struct victim_policy last_activated_victim;

/* Those in force, by the settings load= and victim=. */
const struct load_criterion *load_criterion(void);
const struct victim_policy *victim_policy(void);
