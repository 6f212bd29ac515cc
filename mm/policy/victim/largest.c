/* Suspend the job with the most frames: then another is the least likely to have to follow. */
#include "mm/policy/load.h"

static int64_t largest_rank(const struct job *job, uint32_t resident_pages)
{
	return resident_pages;
}

VICTIM_POLICY(largest, .name = "largest", .rank = largest_rank);
