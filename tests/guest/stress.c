/*
 * stress SEED STEPS [OPTION=NUMBER]...: looks for races. Up to four workers, each with as much
 * memory as a small machine has, take STEPS operations each. The seed fixes what each process does;
 * how their steps interleave is up to the kernel and the disk. This first process judges every
 * death, and whether all that was committed has come back.
 *
 *   mix=1        the seed makes some operations frequent, and leaves others out
 *   ballast=1    another process holds as much as is sure to fit, up to the size of RAM
 *   hogs=N       up to N processes in turn take all there is; the last does so alone
 *   swapoff=N    the Nth swap disk comes and goes
 *   bad_slots=N  so many slots of swap may take no writes
 *   lossy=1      reading from swap may fail, so that processes lose pages and die
 *   verbose=1    print the plan, and dots as the work goes on
 */
#include "stress_hog.h"
#include "stress_worker.h"

#include <sys/auxv.h>
#include <sys/prctl.h>

enum {
	MOST_LIVES = 8
};

static struct child workers[MOST_WORKERS], hog;
static unsigned lives[MOST_WORKERS], hogs_started;
static long hogs_killed;
static size_t hogs_share;

static bool parse_option(const char *word)
{
	return sscanf(word, "mix=%u", &options.mix) || sscanf(word, "hogs=%u", &options.hogs) ||
	       sscanf(word, "ballast=%u", &options.ballast) ||
	       sscanf(word, "swapoff=%u", &options.swapoff) ||
	       sscanf(word, "bad_slots=%u", &options.bad_slots) ||
	       sscanf(word, "lossy=%u", &options.lossy) ||
	       sscanf(word, "verbose=%u", &options.verbose);
}

static bool parse_arguments(int count, char **words)
{
	for (int i = 3; i < count; i++)
		if (!*words[i] || !parse_option(words[i]))
			return false;
	return count >= 3 && sscanf(words[1], "%u", &options.seed) == 1 &&
	       sscanf(words[2], "%u", &options.steps) == 1 && options.swapoff <= 3 &&
	       !(options.ballast && options.hogs);
}

static void catch (int number, void (*handler)(int, siginfo_t *, void *))
{
	struct sigaction action = { .sa_sigaction = handler, .sa_flags = SA_SIGINFO };

	CHECK_EQ(sigaction(number, &action, NULL), 0);
}

/* The judge must not lose a page itself. Its text is safe in its file. */
static void stay_out_of_swap(void)
{
	extern char etext;

	CHECK_EQ(mlockall(MCL_CURRENT), 0);
	char *start = (char *)getauxval(AT_PHDR);
	CHECK_EQ(munlock(start, &etext - start - PAGE), 0);
}

/* Returns true in the child. The others may have filled the table of processes for now. */
static bool start(struct child *child)
{
	pid_t pid;

	while ((pid = start_child(child)) < 0)
		usleep(NAP_MICROSECONDS);
	return pid == 0;
}

static void start_worker(unsigned number)
{
	if (start(&workers[number])) {
		work(number, lives[number]);
		_exit(0);
	}
	lives[number]++;
}

/* `share` is what it is sure to get. */
static void start_hog(size_t share)
{
	ledger->taken = ledger->wants_warning = ledger->was_warned = 0;
	hogs_share = share;
	hogs_started++;
	random_state = (uint64_t)options.seed << 32 | hogs_started;
	if (start(&hog)) {
		prctl(PR_SET_NAME, "hog");
		(options.ballast ? be_ballast : be_hog)(share);
		_exit(0);
	}
}

static void judge_hog(int status)
{
	bool killed = status == 128 + SIGKILL && vmstat("oom_kills") > hogs_killed;

	if (!killed) {
		check_ending("the hog", status);
		return;
	}
	hogs_killed++;
	if (plan.strict || options.ballast)
		FAIL("a wrong kill: the hog had only what it was promised");
	if (ledger->taken < hogs_share)
		FAIL("a wrong kill: the hog had %zu pages, and %zu were to be had", ledger->taken,
		     hogs_share);
	if (ledger->wants_warning && !ledger->was_warned)
		FAIL("a wrong kill: the hog was not warned first");
}

/* Waits for a worker or the hog, and starts its successor. Returns whether a worker is left. */
static bool see_one_end(void)
{
	siginfo_t news;
	bool working = false;

	CHECK_EQ(waitid(P_ALL, 0, &news, WEXITED | WNOWAIT), 0);
	int status = status_of(news.si_pid);
	if (news.si_pid == hog.pid) {
		hog.pid = 0;
		judge_hog(status);
		if (hogs_started + 1 < options.hogs)
			start_hog(plan.spare);
	}
	for (unsigned i = 0; i < plan.workers; i++) {
		if (news.si_pid == workers[i].pid) {
			workers[i].pid = 0;
			check_ending("a worker", status);
			if (status != 0 && lives[i] < MOST_LIVES)
				start_worker(i);
		}
		working |= workers[i].pid != 0;
	}
	return working;
}

static void run_workers(void)
{
	make_commons();
	for (unsigned i = 0; i < plan.workers; i++)
		start_worker(i);
	if (options.ballast || options.hogs > 1)
		start_hog(plan.spare);
	while (see_one_end())
		continue;
	for (unsigned i = 0; i < plan.workers; i++)
		outlive_descendants(&workers[i]);
	ledger->workers_are_done = true;
	if (hog.pid)
		judge_hog(status_of(hog.pid));
	for (struct common *common = commons; common < commons + COMMONS; common++)
		CHECK_EQ(munmap(common->base, common->pages * PAGE), 0);
}

int main(int argc, char **argv)
{
	if (argc == 2 && strcmp(argv[1], "--nothing") == 0)
		return 0;
	if (!parse_arguments(argc, argv)) {
		fputs("usage: stress SEED STEPS [OPTION=NUMBER]...\n", stderr);
		return 2;
	}
	catch (SIGSEGV, on_sigsegv);
	catch (SIGBUS, on_sigbus);
	random_state = options.seed;
	if (options.mix)
		mix_operations();
	ledger = (struct ledger *)map_pages(1, MAP_SHARED, -1);
	ledger->taken = 0;
	CHECK_EQ(mlock((void *)ledger, PAGE), 0);
	if (options.lossy)
		stay_out_of_swap();
	make_plan();

	long committed = meminfo("Committed_AS:");
	if (options.verbose)
		dprintf(STDOUT_FILENO, "plan: %u workers of %zu pages, %u generations, %zu spare\n",
			plan.workers, plan.arena, plan.generations, plan.spare);
	run_workers();
	if (options.hogs) { /* With nobody else at work, what there is to be had is known closely.
			     */
		if (options.swapoff)
			CHECK(swapon(swapoff_disk(), 0) == 0 || errno == EBUSY);
		start_hog(plan.hog_alone);
		judge_hog(status_of(hog.pid));
	}
	if (vmstat("oom_kills") != hogs_killed)
		FAIL("a wrong kill: %ld died, and only %ld were hogs", vmstat("oom_kills"),
		     hogs_killed);
	if (meminfo("Committed_AS:") != committed)
		FAIL("a leak: %ld KiB are committed, and %ld were at the start",
		     meminfo("Committed_AS:"), committed);
	dprintf(STDOUT_FILENO, "seed %u: every byte was right\n", options.seed);
	return 0;
}
