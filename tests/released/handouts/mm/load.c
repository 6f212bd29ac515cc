/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/load.h"
#include "kernel/lib/clock.h"
#include "kernel/lib/sleep.h"
#include "mm/frame.h"
#include "mm/meter.h"
#include "mm/resident.h"
#include "mm/space.h"

static uint32_t demand_of(const struct job *job, uint64_t now)
{
	bool asleep = job->blocked && now - job->blocked_at_ns > NAP_NS;

	return job->state == JOB_ACTIVE && !asleep && !job->doomed ? working_set_of(job) : 0;
}

static struct job *longest_waiting(void)
{
	struct job *longest = NULL;

	list_for_each (job, &jobs, struct job, link)
		if (job->state != JOB_ACTIVE && (!longest || job->since_ns < longest->since_ns))
			longest = job;
	return longest;
}

static struct job *choose_victim(const struct survey *survey)
{
	struct job *victim = NULL;
	int64_t highest = INT64_MIN;

	list_for_each (job, &jobs, struct job, link) {
		if (!is_large(survey, job) || job == guest)
			continue;

		int64_t rank = victim_policy()->rank(job, job->space->resident);
		if (rank >= highest) {
			victim = job;
			highest = rank;
		}
	}
	return victim;
}

static bool admit_one(const struct survey *survey)
{
	struct job *job = longest_waiting();

	if (!survey->large_jobs || load_criterion()->has_room(&survey->load, working_set_of(job))) {
		resume(job);
		return true;
	}

	struct job *leaver = longest_active(survey);
	if (!leaver || survey->now - job->since_ns < turn_ns())
		return false;
	suspend(leaver);
	resume(job);
	if (!guest)
		guest = job;
	return true;
}
