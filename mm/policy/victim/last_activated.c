/* Suspend the job that was admitted last: it is the least likely to have its working set in. */
#include "mm/policy/load.h"

static int64_t last_activated_rank(const struct job *job, uint32_t resident_pages)
{
	return (int64_t)job->since_ns;
}

VICTIM_POLICY(last_activated, .name = "last-activated", .rank = last_activated_rank);
