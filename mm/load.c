/*
 * Load control: when the active jobs do not fit together, some wait outside, so that the rest run
 * at full speed. The policies say when and who. This file makes it safe and fair under all of them:
 *
 *  - One job always runs, and a small one is never suspended for the sake of large ones.
 *  - Jobs wait in order. One that has waited a turn changes places with one that has had a turn.
 *  - If the CPU would idle, a job is resumed: those that are active may be waiting for it.
 *
 *            suspend            load_checkpoint
 *   ACTIVE ----------> LEAVING -----------------> SUSPENDED
 *      ^------------------'---------------------------'  resume
 */
#include "mm/load.h"

#include "lib/clock.h"
#include "lib/sleep.h"
#include "mm/frame.h"
#include "mm/measure/census.h"
#include "mm/measure/meter.h"
#include "mm/resident.h"
#include "mm/space/space.h"

#define NAP_NS      (50 * NS_PER_MS) /* a job that has slept for less still makes its demand */
#define SMALL_SHARE 16               /* a modest job fits in this fraction of memory, */
#define SMALL_PAGES 96               /* or in what a trivial program needs on any machine */
#define SWAP_SHARE  3                /* a turn is at least this many times its swap-in */
#define MOST_MOVES  8                /* in one review, since each move needs a new survey */

/* The share of the CPU that may go to finding shared pages: at any time, and before suspending. */
#define ROUTINE_CENSUS_PERCENT 1
#define URGENT_CENSUS_PERCENT  10

static uint32_t turn_ms = 1000;
SETTING(turn_ms, "turn", "Milliseconds that a resumed job keeps its place while others wait.",
	.min = 10, .max = 600000);

struct list jobs = LIST_EMPTY(jobs);
bool load_is_excessive;

static uint32_t waiting;     /* jobs that are not active */
static struct job *guest;    /* resumed out of fairness: not to be a victim during its turn */
static uint64_t truce_until; /* no suspensions before then */

static uint64_t turn_ns(void)
{
	return turn_ms * NS_PER_MS;
}

/* The frames that the job needs, beyond those that it shares with active jobs. */
static uint32_t working_set_of(const struct job *job)
{
	if (!space_of(job))
		return 0;

	const struct working_set *set = &job->space->working_set;
	uint32_t pages = set->pages - MIN(set->shared, set->pages);

	/* One that was sent back needs more than it seemed to, or it would go in and out. */
	return job->since_ns == job->place_ns ? pages + pages / 4 : pages;
}

/* A resumed job counts at once, though its pages are still out: no other is let into its room. */
static uint32_t demand_of(const struct job *job, uint64_t now)
{
	bool asleep = job->blocked && now - job->blocked_at_ns > NAP_NS;

	return job->state == JOB_ACTIVE && !asleep && !job->doomed ? working_set_of(job) : 0;
}

/* The active jobs, as one decision sees them. */
struct survey {
	struct load load;
	uint64_t now;
	uint32_t wanting;         /* jobs that want memory, active or not */
	uint32_t mean_generation; /* of those */
	uint32_t modest, small;   /* a demand up to these is so */
	uint32_t large_jobs;
};

/*
 * A crowd of jobs can thrash although each is modest. Then a job is small only if it stands out:
 * by being half the mean size, or by being nearer to init, as a shell is beside a fork bomb.
 */
static bool is_large(const struct survey *survey, const struct job *job)
{
	uint32_t demand = demand_of(job, survey->now);
	bool elder = job->generation < MIN(survey->mean_generation, SHELL_GENERATIONS + 1);

	return demand > (elder ? survey->modest : survey->small) &&
	       survey->now >= job->spared_until_ns;
}

/* Jobs that wait count towards the means, or a small job that runs alone would seem large. */
static void take_survey(struct survey *survey)
{
	uint32_t wanted = 0, generations = 0;

	*survey = (struct survey){ .now = clock_ns() };
	meter_read(&survey->load);
	list_for_each (job, &jobs, struct job, link) {
		uint32_t demand = demand_of(job, survey->now);
		uint32_t want = job->state == JOB_ACTIVE ? demand : working_set_of(job);

		survey->load.demand += demand;
		wanted += want;
		survey->wanting += want > 0;
		generations += want ? job->generation : 0;
	}

	uint32_t wanting = MAX(survey->wanting, 1);
	survey->modest = MAX(survey->load.capacity / SMALL_SHARE, SMALL_PAGES);
	survey->small = MIN(survey->modest, wanted / wanting / 2);
	survey->mean_generation = (generations + wanting / 2) / wanting;
	list_for_each (job, &jobs, struct job, link)
		survey->large_jobs += is_large(survey, job);
	load_is_excessive = survey->large_jobs > 1 && survey->load.demand > survey->load.capacity;
}

/* The job goes on until it is about to return to user mode, where it holds nothing. */
static void suspend(struct job *job)
{
	uint64_t now = clock_ns();
	bool had_its_turn = now - job->since_ns > (job->turn_ends_ns - job->since_ns) / 2;

	/* One that only seemed to fit, since its working set had yet to grow, keeps its place. */
	job->since_ns = job->place_ns && !had_its_turn ? job->place_ns : now;
	job->left_at_ns = now;
	job->state = JOB_LEAVING;
	job->suspensions++;
	waiting++;
	meter_disturb();
	event_emit(EVENT_SUSPEND, job->pid, 0, working_set_of(job));
}

static void resume(struct job *job)
{
	uint64_t now = clock_ns();
	bool kept_its_place = job->since_ns != job->left_at_ns;

	/* The length of a turn is known only after the swap-in. */
	job->turn_ends_ns = job->state == JOB_SUSPENDED ? NO_DEADLINE : now + turn_ns();
	job->state = JOB_ACTIVE;
	job->longest_wait_ns = MAX(job->longest_wait_ns, now - job->left_at_ns);

	/* To keep its place again would hold up the queue, unless that waits for a guest anyway. */
	job->place_ns = guest || !kept_its_place ? job->since_ns : 0;
	job->since_ns = now;
	waiting--;
	meter_disturb();
	event_emit(EVENT_RESUME, job->pid, 0, working_set_of(job));
	wake_up(job);
}

/* Of the jobs that are not active, the one that has been so longest; or NULL. */
static struct job *longest_waiting(void)
{
	struct job *longest = NULL;

	list_for_each (job, &jobs, struct job, link)
		if (job->state != JOB_ACTIVE && (!longest || job->since_ns < longest->since_ns))
			longest = job;
	return longest;
}

/* The large job that has been active longest, of those whose turn is over; or NULL. */
static struct job *longest_active(const struct survey *survey)
{
	struct job *longest = NULL;

	list_for_each (job, &jobs, struct job, link)
		if (is_large(survey, job) && survey->now >= job->turn_ends_ns &&
		    (!longest || job->since_ns < longest->since_ns))
			longest = job;
	return longest;
}

/* The large job that the victim policy ranks highest, but never the guest. */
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

/* Lets in the job that has waited longest, if there is room or its turn has come. */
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

static bool is_overloaded(const struct survey *survey)
{
	return survey->large_jobs > 1 && survey->now >= truce_until &&
	       load_criterion()->is_overloaded(&survey->load);
}

void load_review(void)
{
	struct survey survey;

	take_survey(&survey);
	if (guest && (survey.now >= guest->turn_ends_ns || guest->state != JOB_ACTIVE))
		guest = NULL;

	/* Pages that have become shared since the last census count twice, so it must be fresh. */
	uint32_t percent = is_overloaded(&survey) ? URGENT_CENSUS_PERCENT : ROUTINE_CENSUS_PERCENT;
	bool counted = (waiting || survey.wanting > 1) && census_take(demand_of, percent);
	if (counted)
		take_survey(&survey);

	int moves = 0;
	for (; moves < MOST_MOVES && counted && is_overloaded(&survey); moves++) {
		suspend(choose_victim(&survey));
		take_survey(&survey);
	}
	if (moves && !is_overloaded(&survey)) /* those who stay have lost pages meanwhile */
		list_for_each (job, &jobs, struct job, link)
			job->pages_are_out |= is_large(&survey, job);
	for (; moves < MOST_MOVES && waiting && admit_one(&survey); moves++)
		take_survey(&survey);
}

static void spare(struct job *job, uint64_t ns)
{
	job->spared_until_ns = MAX(job->spared_until_ns, clock_ns() + ns);
}

void load_let_run(struct job *job)
{
	spare(job, MAX(turn_ns(), NS_PER_SECOND));
	if (job->state != JOB_ACTIVE)
		resume(job);
}

void load_tick(struct job *running)
{
	struct space *space = running ? running->space : NULL;

	if (space && space->job == running)
		working_set_tick(space);
	resident_tick(space);
	meter_tick(running != NULL);
	if (waiting || load_is_excessive)
		load_review();
}

/*
 * Jobs that take turns by themselves, as in a pipeline, would be swapped whole at every message. So
 * when a suspension only leaves the CPU idle, all may stay for a turn.
 */
void load_idle(void)
{
	if (!waiting)
		return;
	list_for_each (job, &jobs, struct job, link)
		if (job->state == JOB_ACTIVE && (!job->blocked || job->napping))
			return; /* it waits for the disk or the clock, not for a suspended job */

	struct job *job = longest_waiting();
	struct survey survey;

	take_survey(&survey);
	if (survey.large_jobs && survey.now - job->left_at_ns < NAP_NS)
		truce_until = survey.now + turn_ns();
	resume(job);
}

void load_checkpoint(struct job *job)
{
	if (job->state == JOB_LEAVING) {
		job->state = JOB_SUSPENDED;
		if (space_of(job))
			working_set_swap_out(job->space);
	}
	while (job->state == JOB_SUSPENDED) {
		if (sleep_killable(job) < 0) {
			if (job->state != JOB_ACTIVE)
				resume(job);
			return;
		}
	}

	job->pages_are_out = false;

	/* A job that is let run for its handler needs few pages, and there are none to spare. */
	if (space_of(job) && clock_ns() >= job->spared_until_ns)
		working_set_swap_in(job->space);

	/* On a slow disk the swap-in could use up a whole turn. */
	uint64_t swap_in_ns = clock_ns() - job->since_ns;
	if (job->turn_ends_ns == NO_DEADLINE)
		job->turn_ends_ns = job->since_ns + MAX(turn_ns(), SWAP_SHARE * swap_in_ns);
	meter_disturb();
}

void load_job_blocks(struct job *job, uint64_t deadline_ns)
{
	job->blocked = true;
	job->blocked_at_ns = clock_ns();
	job->napping = deadline_ns <= job->blocked_at_ns + NAP_NS;
	if (!space_of(job))
		return;
	working_set_tick(job->space);
	spare(job, working_set_grace_ns(job->space));
}

void load_job_unblocks(struct job *job)
{
	job->blocked = false;
	if (space_of(job))
		working_set_slept(job->space, clock_ns() - job->blocked_at_ns);
}

void job_add(struct job *job)
{
	job->state = JOB_ACTIVE;
	job->blocked = job->doomed = false;
	job->since_ns = clock_ns();
	job->turn_ends_ns = job->spared_until_ns = job->longest_wait_ns = 0;
	job->minor_faults = job->major_faults = job->suspensions = job->peak_resident = 0;
	list_append(&jobs, &job->link);
}

void job_remove(struct job *job)
{
	if (job->state != JOB_ACTIVE)
		resume(job);
	if (job == guest)
		guest = NULL;
	list_remove(&job->link);
}
