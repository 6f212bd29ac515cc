/*
 * Further workloads, so that tuning for vmload's few patterns cannot pass for speed in general.
 * They use vmload's self-checking pages, and end with the same line: "NAME ns=TIME ops=COUNT".
 */
#define main vmload_main
#include "vmload.c" /* NOLINT(bugprone-suspicious-include): it stays unchanged, so has no header */
#undef main

enum {
	THINK_STEPS = 2000,
	MOST_ARGUMENTS = 4,
	NS_PER_SECOND = 1000000000
};

static void work(struct arena *arena, uint32_t page, int write)
{
	visit(arena, page, write);
	think(THINK_STEPS);
}

static void work_at_random(struct arena *arena)
{
	work(arena, draw(arena->pages), draw(4) == 0);
}

/* Back to front, again and again. */
static uint32_t backward(const uint32_t *arg)
{
	struct arena arena = filled(arg[0], 1);

	for (uint32_t round = 0; round < arg[2]; round++)
		for (uint32_t page = arena.pages; page-- > 0;)
			work(&arena, page, arg[1]);
	return arg[2] * arena.pages;
}

/* Down the columns of a matrix whose rows are STRIDE pages long. */
static uint32_t strided(const uint32_t *arg)
{
	struct arena arena = filled(arg[0], 1);

	for (uint32_t round = 0; round < arg[2]; round++)
		for (uint32_t column = 0; column < arg[1]; column++)
			for (uint32_t page = column; page < arena.pages; page += arg[1])
				work(&arena, page, round % 2);
	return arg[2] * arena.pages;
}

/* Several scans of one region in step, as in a = b + c + d: the first writes, the others read. */
static uint32_t streams(const uint32_t *arg)
{
	struct arena arena = filled(arg[0], 1);
	uint32_t length = arena.pages / arg[1];

	for (uint32_t round = 0; round < arg[2]; round++)
		for (uint32_t page = 0; page < length; page++)
			for (uint32_t stream = 0; stream < arg[1]; stream++)
				work(&arena, stream * length + page, stream == 0);
	return arg[2] * length * arg[1];
}

/* A scan that looks each of its pages up in a hot table, which it should not push out. */
static uint32_t hotscan(const uint32_t *arg)
{
	enum {
		LOOK_UPS = 3
	};
	struct arena scanned = filled(arg[0], 1), hot = filled(arg[1], 2);

	for (uint32_t round = 0; round < arg[2]; round++)
		for (uint32_t page = 0; page < scanned.pages; page++) {
			work(&scanned, page, 0);
			for (int i = 0; i < LOOK_UPS; i++)
				work_at_random(&hot);
		}
	return arg[2] * scanned.pages * (1 + LOOK_UPS);
}

/* Random visits by jobs of MIB, half of that, a quarter and so on, all at once. */
static uint32_t unequal(const uint32_t *arg)
{
	for (uint32_t job = 0; job < arg[0]; job++)
		if (fork() == 0) {
			seed += job;
			struct arena arena = filled(arg[1] >> job ? arg[1] >> job : 1, job + 1);
			for (uint32_t i = 0; i < arg[2]; i++)
				work_at_random(&arena);
			_exit(0);
		}
	for (uint32_t job = 0; job < arg[0]; job++)
		reap();
	return arg[0] * arg[2];
}

/* JOBS processes, all alive until the last has finished, each sweep a share of MIB. */
static uint32_t crowd(const uint32_t *arg)
{
	int finished[2], dismissed[2];
	char token = 0;

	if (pipe(finished) || pipe(dismissed))
		die("pipe failed");
	for (uint32_t job = 1; job <= arg[0]; job++)
		if (fork() == 0) {
			close(dismissed[1]);
			sweep((uint32_t[]){ arg[1] / arg[0], 1, arg[2] });
			_exit(write(finished[1], &token, 1) != 1 || close(finished[1]) ||
			      read(dismissed[0], &token, 1) != 0);
		}
	close(finished[1]);
	while (read(finished[0], &token, 1) == 1)
		;
	close(dismissed[1]);
	for (uint32_t job = 0; job < arg[0]; job++)
		reap();
	return arg[1] * PAGES_PER_MIB * arg[2];
}

/* Sorting. Each record's words follow from its key, so that a damaged one shows. */

struct record {
	uint32_t key, words[63];
};

static uint32_t record_count(uint32_t mib)
{
	return mib * PAGES_PER_MIB * (PAGE / sizeof(struct record));
}

static void quick_sort(struct record *low, struct record *high)
{
	while (low < high) {
		uint32_t pivot = low[(high - low) / 2].key;
		struct record *left = low, *right = high;
		while (left <= right) {
			while (left->key < pivot)
				left++;
			while (right->key > pivot)
				right--;
			if (left <= right) {
				struct record held = *left;
				*left++ = *right;
				*right-- = held;
			}
		}
		quick_sort(low, right);
		low = left;
	}
}

/* Sorts into `to`. Both arrays start with the same records. */
static void merge_sort(struct record *from, struct record *to, uint32_t count)
{
	uint32_t half = count / 2, left = 0, right = half;

	if (count < 2)
		return;
	merge_sort(to, from, half);
	merge_sort(to + half, from + half, count - half);
	while (left < half || right < count)
		if (right == count || (left < half && from[left].key <= from[right].key))
			*to++ = from[left++];
		else
			*to++ = from[right++];
}

/* Sorts MIB of records: in place by quicksort, or with MERGE=1 through a second array. */
static uint32_t sort(const uint32_t *arg)
{
	enum {
		LAST = sizeof(struct record) / sizeof(uint32_t) - 2
	};
	uint32_t pages = arg[0] * PAGES_PER_MIB, count = record_count(arg[0]), sum = 0;
	struct record *records = map(pages);

	for (uint32_t i = 0; i < count; i++) {
		sum += records[i].key = draw(UINT32_MAX);
		for (uint32_t word = 0; word <= LAST; word++)
			records[i].words[word] = records[i].key * (word + 3);
	}
	if (arg[1])
		merge_sort(memcpy(map(pages), records, pages * PAGE), records, count);
	else
		quick_sort(records, records + count - 1);
	for (uint32_t i = 0; i < count; i++) {
		if (records[i].words[LAST] != records[i].key * (LAST + 3))
			die("a record came back wrong");
		if (i > 0 && records[i - 1].key > records[i].key)
			die("the records are out of order");
		sum -= records[i].key;
	}
	if (sum != 0)
		die("a record was lost");
	return count;
}

/* Overload: what it is like to be one of too many jobs, or to type a command beside them. */

struct progress {
	uint64_t longest_wait;
	uint32_t visits;
};

/* Visits pages at random until the deadline, and notes the longest time between a few visits. */
static struct progress overload_job(uint32_t mib, uint32_t job, uint64_t start, uint64_t deadline)
{
	enum {
		VISITS_A_LOOK = 16
	};
	uint32_t pages = mib * PAGES_PER_MIB;
	struct arena arena = { map(pages), calloc(pages, sizeof *arena.writes), pages, job };
	struct progress progress = { 0 };

	seed += job;
	for (uint64_t last = start; last < deadline;) {
		for (int i = 0; i < VISITS_A_LOOK; i++, progress.visits++)
			if (progress.visits < pages) {
				volatile uint32_t *words = arena.words + progress.visits * WORDS;
				words[0] = stamp(&arena, progress.visits);
				words[WORDS - 1] = ~words[0];
			} else {
				work_at_random(&arena);
			}
		uint64_t waited = now() - last;
		if (waited > progress.longest_wait)
			progress.longest_wait = waited;
		last += waited;
	}
	return progress;
}

/* Pauses like a user, then runs a trivial program. Returns the time from the pause's due end. */
static uint64_t small_command(void)
{
	enum {
		PAUSE_US = 250000
	};
	uint64_t due = now() + PAUSE_US * 1000ull;
	int status;

	usleep(PAUSE_US);
	pid_t child = fork();
	if (child == 0) {
		execl("/bin/patterns", "patterns", "--nothing", NULL);
		_exit(1);
	}
	if (waitpid(child, &status, 0) != child || status != 0)
		die("the small command failed");
	return now() - due;
}

static void report_responses(uint64_t deadline)
{
	uint64_t total = 0, worst = 0, count = 0;

	do {
		uint64_t response = small_command();
		total += response;
		worst = response > worst ? response : worst;
		count++;
	} while (now() < deadline);
	printf("mean_response_ns=%llu worst_response_ns=%llu\n", total / count, worst);
}

static uint32_t overload(const uint32_t *arg)
{
	uint64_t start = now(), deadline = start + (uint64_t)arg[2] * NS_PER_SECOND, longest = 0;
	uint32_t total = 0, fewest = UINT32_MAX;
	struct progress progress;
	int results[2];

	if (pipe(results))
		die("pipe failed");
	for (uint32_t job = 1; job <= arg[0]; job++)
		if (fork() == 0) {
			progress = overload_job(arg[1], job, start, deadline);
			_exit(write(results[1], &progress, sizeof progress) != sizeof progress);
		}
	report_responses(deadline);
	for (uint32_t job = 1; job <= arg[0]; job++) {
		reap();
		if (read(results[0], &progress, sizeof progress) != sizeof progress)
			die("a job did not report");
		longest = progress.longest_wait > longest ? progress.longest_wait : longest;
		fewest = progress.visits < fewest ? progress.visits : fewest;
		total += progress.visits;
	}
	printf("longest_wait_ns=%llu fewest_visits=%u\n", longest, fewest);
	return total;
}

static const struct workload patterns[] = {
	{ "backward", "MIB WRITE ROUNDS", 3, backward },
	{ "strided", "MIB STRIDE ROUNDS", 3, strided },
	{ "streams", "MIB STREAMS ROUNDS", 3, streams },
	{ "hotscan", "MIB HOT_MIB ROUNDS", 3, hotscan },
	{ "sort", "MIB MERGE", 2, sort },
	{ "unequal", "JOBS MIB VISITS", 3, unequal },
	{ "crowd", "JOBS MIB ROUNDS", 3, crowd },
	{ "overload", "JOBS MIB SECONDS", 3, overload },
	{ 0 },
};

int main(int argc, char **argv)
{
	const struct workload *chosen = patterns;
	uint32_t numbers[MOST_ARGUMENTS];

	if (argc == 2 && strcmp(argv[1], "--nothing") == 0)
		return 0;
	while (chosen->name && (argc != chosen->args + 2 || strcmp(argv[1], chosen->name) != 0))
		chosen++;
	if (!chosen->name) {
		for (chosen = patterns; chosen->name; chosen++)
			fprintf(stderr, "usage: patterns %s %s\n", chosen->name, chosen->usage);
		return 2;
	}
	for (int i = 2; i < argc; i++)
		numbers[i - 2] = strtoul(argv[i], NULL, 10);
	uint64_t start = now();
	uint32_t ops = chosen->run(numbers);
	printf("%s ns=%llu ops=%u\n", chosen->name, now() - start, ops);
	return 0;
}
