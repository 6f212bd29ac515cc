/* Suspend the job that faulted last: its working set is not in, and it was about to wait anyway. */
#include "mm/policy/load.h"

static int64_t faulting_rank(const struct job *job, uint32_t resident_pages)
{
	return job->last_fault;
}

VICTIM_POLICY(faulting, .name = "faulting", .rank = faulting_rank);
