/* The processes' own resident sets, for mm/resident.c. Nothing here sleeps but local_attach. */
#pragma once

#include "mm/policy/set.h"
#include "mm/space/space.h"

/* The pages that are in no process's set: all of them, under resident=global. */
extern struct resident_set common;

/* Whether the processes have sets of their own. */
bool local_is_on(void);

int local_attach(struct space *space);
void local_detach(struct space *space);

/* The pool that a page of that owner's joins. */
struct pool *local_pool(struct space *owner);

/* As resident_fault, resident_mapped and resident_step, and one tick's sample of a process. */
void local_fault(struct space *space, struct page *page);
void local_mapped(struct space *space, struct page *page);
struct page *local_step(void);
void local_sample(struct space *space);

/* How many spaces there are. */
uint32_t local_count(void);

/* The settings have changed. */
void local_set_replacement(const struct replacement *policy);
void local_set_allocation(const struct resident_policy *policy);
