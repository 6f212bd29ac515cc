/* Finds the pages that are in several working sets, so that load control counts each once. */
#pragma once

#include "mm/job.h"

/*
 * Sets `shared` in every working set. `demand_of` says which jobs are competing for memory. Returns
 * false, having done nothing, if the last census took more than `percent` of the time since it
 * began. Does not sleep.
 */
bool census_take(uint32_t (*demand_of)(const struct job *job, uint64_t now), uint32_t percent);
