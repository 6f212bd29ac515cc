/*
 * A resident-set policy decides how many frames a process has, and may drop pages that it no longer
 * needs. Each is one file in resident/, which the kernel and the simulator both compile. Time is
 * the process's own, `pool.now`. A page's use bit is, in effect, its `used_at`: it is set if that
 * is later than the time at which the policy would have cleared it.
 */
#pragma once

#include "mm/policy/replacement.h"

/* What there is to share, and who shares it. */
struct demand {
	uint32_t frames;
	uint32_t processes;
	uint32_t own_pages; /* the size of the process in question */
	uint64_t all_pages; /* and of all together */
};

struct resident_set {
	struct pool pool;
	const struct resident_policy *policy;
	uint32_t since;    /* the policy's own: the time of a fault or a sample */
	uint32_t faults;   /* likewise */
	uint32_t reprieve; /* searches that are to be skipped */
	int chosen;        /* for the tables: the page that set_replace last evicted, or -1 */
};

/* All the functions are optional. */
struct resident_policy {
	const char *name;
	const char *rule;
	bool by_use; /* it reads `used_at`, so outside exact mode the kernel samples use bits */

	/* The frames that the process may have. At that limit, replacement is local. */
	uint32_t (*limit)(const struct demand *demand);

	/* At a fault, before the page is loaded. */
	void (*fault)(struct resident_set *set, const struct demand *demand);

	/* After each unit of the process's time. */
	void (*tick)(struct resident_set *set);

	/* Chooses in place of the replacement policy. */
	struct page *(*step)(struct pool *pool);
};

TABLE_DECLARE(resident_policies, const struct resident_policy);

/* RESIDENT_POLICY(pff, .name = "pff", ...) defines pff_resident, and makes it a choice. */
#define RESIDENT_POLICY(id, ...)                                                                   \
	const struct resident_policy id##_resident = { __VA_ARGS__ };                              \
	TABLE_ADD(resident_policies, id##_resident)

extern const struct resident_policy global_resident;

/* The policies by number, the default first; NULL past the last. */
const struct resident_policy *resident_policy_at(uint32_t index);
const char *resident_policy_name(uint32_t index);
const struct resident_policy *resident_policy_named(const char *name);

/* A movs may lie across two pages, and so may its source and its destination. */
#define INSTRUCTION_PAGES 6

/* ---- For policies ---- */

/* Evicts the pages whose last use was before the given time. */
void set_drop_unused(struct resident_set *set, uint32_t since);

/* Evicts the replacement policy's choice. Returns false if no page may go. */
bool set_replace(struct resident_set *set);

/* ---- For the kernel and the simulator ---- */

void set_init(struct resident_set *set, const struct resident_policy *policy,
	      const struct replacement *replacement);

/* One step towards a victim, in a set that is not empty. */
static inline struct page *set_step(struct resident_set *set)
{
	struct pool *pool = &set->pool;
	struct page *victim = (set->policy->step ? set->policy->step : pool->policy->step)(pool);

	pool->passed = victim ? 0 : pool->passed + 1;
	return victim;
}

/* After a whole search has failed, the next few are skipped. Ask once before each. */
void set_give_up(struct resident_set *set);
bool set_skips_search(struct resident_set *set);

/* The frames that the process may have, but no fewer than `least`. */
uint32_t set_limit(const struct resident_set *set, const struct demand *demand, uint32_t least);

/* At a fault: lets the policy have its say, and then makes room for one page. */
void set_fault(struct resident_set *set, const struct demand *demand, uint32_t least);

/*
 * Where every reference is seen, each takes one unit of time. The first of these comes before its
 * fault, if it has one, and the second after the access. `loaded` says whether it had.
 */
void set_begin_reference(struct resident_set *set);
void set_end_reference(struct resident_set *set, struct page *page, bool loaded, uint32_t next_use);

/* Where only the use bits are seen: one unit of the process's time has passed. */
void set_sample(struct resident_set *set);
