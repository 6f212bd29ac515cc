/* Load control's decisions, about made-up jobs and with a clock that stands still. */
#include "checks.h"

#include "mm/load.c"

#define CAPACITY 2000
#define SMALL    20
#define LARGE    1200
#define NOW      (100 * NS_PER_SECOND)
#define TURN     NS_PER_SECOND

/* ---- What load control needs of the rest of the kernel ---- */

static int64_t rank_by_nice(const struct job *job, uint32_t resident_pages)
{
	return job->nice - (int64_t)resident_pages;
}

static const struct victim_policy by_nice = { .rank = rank_by_nice };

/* clang-format off */
uint64_t clock_ns(void) { return NOW; }
void wake_up(const void *channel) {}
void meter_disturb(void) {}
void meter_read(struct load *load) { load->capacity = CAPACITY; load->evicting = true; }
const struct load_criterion *load_criterion(void) { return &working_set_criterion; }
const struct victim_policy *victim_policy(void) { return &by_nice; }
/* clang-format on */

/* A job that has been in its state for `age_ns`. */
static struct job *new_job(enum job_state state, uint32_t pages, uint64_t age_ns)
{
	struct job *job = calloc(1, sizeof *job);

	job->space = calloc(1, sizeof *job->space);
	job->space->job = job;
	job->space->working_set.pages = pages;
	job_add(job);
	job->state = state;
	job->since_ns = NOW - age_ns;
	job->turn_ends_ns = job->since_ns + TURN;
	waiting += state != JOB_ACTIVE;
	turn_ms = TURN / NS_PER_MS;
	return job;
}

static const struct survey *surveyed(void)
{
	static struct survey survey;

	take_survey(&survey);
	return &survey;
}

/* ---- The criterion ---- */

static bool overloaded_at(uint32_t demand, bool evicting)
{
	return working_set_criterion.is_overloaded(
		&(struct load){ .capacity = CAPACITY, .demand = demand, .evicting = evicting });
}

CHECK(sees_overload)
{
	EXPECT(overloaded_at(CAPACITY + 1, true), "false, though the demand exceeds the capacity");
	EXPECT(!overloaded_at(CAPACITY, true), "true, though the working sets fit");
	EXPECT(!overloaded_at(2 * CAPACITY, false), "true, though no page is being evicted");
}

static bool room_at(uint32_t demand, uint32_t pages)
{
	return working_set_criterion.has_room(
		&(struct load){ .capacity = CAPACITY, .demand = demand }, pages);
}

CHECK(sees_room)
{
	EXPECT(room_at(CAPACITY - SMALL, SMALL), "false for a job that fits exactly");
	EXPECT(!room_at(CAPACITY - SMALL, SMALL + 1), "true for a job that is one page too large");
	EXPECT(!room_at(CAPACITY + 1, SMALL), "true, though memory is overloaded already");
}

/* ---- The mechanism ---- */

CHECK(counts_demand)
{
	struct job *job = new_job(JOB_ACTIVE, LARGE, TURN);

	EXPECT_COUNT("the demand of a job that runs", demand_of(job, NOW), LARGE);
	job->blocked = true;
	job->blocked_at_ns = NOW - NAP_NS / 2;
	EXPECT_COUNT("the demand of a job that has only just blocked", demand_of(job, NOW), LARGE);
	EXPECT_COUNT("the demand of a job that is asleep", demand_of(job, NOW + NAP_NS), 0);
	job->blocked = false;
	job->doomed = true;
	EXPECT_COUNT("the demand of a doomed job", demand_of(job, NOW), 0);
	job = new_job(JOB_LEAVING, LARGE, 0);
	EXPECT_COUNT("the demand of a job that is leaving", demand_of(job, NOW), 0);
	job->state = JOB_SUSPENDED;
	EXPECT_COUNT("the demand of a suspended job", demand_of(job, NOW), 0);
	job->state = JOB_ACTIVE;
	job->space = NULL;
	EXPECT_COUNT("the demand of a job that has exited", demand_of(job, NOW), 0);
}

CHECK(waits_in_order)
{
	new_job(JOB_ACTIVE, LARGE, 9 * TURN);
	EXPECT(!longest_waiting(), "a job was named, though none waits");
	new_job(JOB_SUSPENDED, LARGE, 2 * TURN);
	struct job *oldest = new_job(JOB_SUSPENDED, LARGE, 3 * TURN);
	new_job(JOB_SUSPENDED, LARGE, TURN);
	EXPECT(longest_waiting() == oldest, "that is not the job that has waited longest");
	oldest->state = JOB_LEAVING;
	EXPECT(longest_waiting() == oldest, "a job that is still leaving was passed over");
}

CHECK(chooses_a_victim)
{
	struct job *low = new_job(JOB_ACTIVE, LARGE, TURN),
		   *high = new_job(JOB_ACTIVE, LARGE, TURN);
	struct job *middle = new_job(JOB_ACTIVE, LARGE, TURN);

	low->space->resident = 30;
	high->space->resident = 10;
	middle->space->resident = 20;
	EXPECT(choose_victim(surveyed()) == high, "of ranks -30, -10 and -20, -10 was not chosen");
	new_job(JOB_ACTIVE, SMALL, TURN)->nice = 5;
	EXPECT(choose_victim(surveyed()) == high, "a small job was chosen");
	new_job(JOB_SUSPENDED, LARGE, TURN)->nice = 5;
	EXPECT(choose_victim(surveyed()) == high, "a job that is suspended already was chosen");
	guest = high;
	EXPECT(choose_victim(surveyed()) == middle, "the guest was not passed over for the next");
}

static void expect_admitted(const struct job *job, const char *which)
{
	EXPECT(admit_one(surveyed()) && job->state == JOB_ACTIVE, "%s was not resumed", which);
}

static void expect_no_change(const char *though)
{
	uint32_t before = event_counts[EVENT_SUSPEND] + event_counts[EVENT_RESUME];

	EXPECT(!admit_one(surveyed()) &&
		       event_counts[EVENT_SUSPEND] + event_counts[EVENT_RESUME] == before,
	       "a job was resumed or suspended, though %s", though);
}

CHECK(admits)
{
	struct job *running = new_job(JOB_ACTIVE, LARGE, 0);
	struct job *first = new_job(JOB_SUSPENDED, CAPACITY - LARGE, TURN / 2);
	struct job *huge = new_job(JOB_SUSPENDED, 2 * CAPACITY, TURN / 4);

	new_job(JOB_SUSPENDED, SMALL, TURN / 8);
	expect_admitted(first, "a job that fits");
	first->doomed = true;
	expect_no_change("the one that has waited longest does not fit");
	running->doomed = true;
	expect_admitted(huge, "with no large job active, one that is larger than memory");
	EXPECT_COUNT("jobs suspended", event_counts[EVENT_SUSPEND], 0);
}

CHECK(takes_turns)
{
	struct job *inside = new_job(JOB_ACTIVE, LARGE, 2 * TURN);
	struct job *outside = new_job(JOB_SUSPENDED, LARGE, TURN / 2);

	expect_no_change("the waiting job has not waited a turn");
	outside->since_ns = NOW - 2 * TURN;
	inside->turn_ends_ns = NOW + 1;
	expect_no_change("the active job's turn is not over");
	inside->turn_ends_ns = NOW - 1;
	expect_admitted(outside, "a job that has waited two turns");
	EXPECT(inside->state == JOB_LEAVING, "the job that has had its turn did not make way");
	EXPECT(guest == outside, "the resumed job is not the guest");

	new_job(JOB_ACTIVE, LARGE, 2 * TURN);
	expect_admitted(new_job(JOB_SUSPENDED, LARGE, 2 * TURN), "a second job that has waited");
	EXPECT(guest == outside, "the guest was replaced during its turn");
}
