/* Suspend the job with the lowest priority: a matter of importance, not of memory. */
#include "mm/policy/load.h"

static int64_t lowest_priority_rank(const struct job *job, uint32_t resident_pages)
{
	return job->nice;
}

VICTIM_POLICY(lowest_priority, .name = "lowest-priority", .rank = lowest_priority_rank);
