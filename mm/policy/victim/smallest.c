/* Suspend the job with the smallest resident set: it costs the least to bring back. */
#include "mm/policy/load.h"

static int64_t smallest_rank(const struct job *job, uint32_t resident_pages)
{
	return -(int64_t)resident_pages;
}

VICTIM_POLICY(smallest, .name = "smallest", .rank = smallest_rank);
