/* Suspend the job with the most of its time slice left, as shortest-job-first would. */
#include "mm/policy/load.h"

static int64_t longest_quantum_rank(const struct job *job, uint32_t resident_pages)
{
	return job->slice_left;
}

VICTIM_POLICY(longest_quantum, .name = "longest-quantum", .rank = longest_quantum_rank);
