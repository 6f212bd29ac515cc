/* What the policy in force does to a program. A case sets it through /proc/sys/vm. */
#include "pressure.h"

#include <time.h>

static void set(const char *name, const char *value)
{
	char path[64];

	snprintf(path, sizeof path, "/proc/sys/vm/%s", name);

	int fd = open(path, O_WRONLY);
	if (write(fd, value, strlen(value)) != (ssize_t)strlen(value))
		FAIL("%s=%s: %s", name, value, strerror(errno));
	close(fd);
}

/* The pages that this process has mapped now. */
static long resident_set(void)
{
	long size, resident;
	FILE *file = fopen("/proc/self/statm", "r");

	CHECK(file && fscanf(file, "%ld %ld", &size, &resident) == 2);
	fclose(file);
	return resident;
}

static void touch(volatile char *memory, size_t pages)
{
	for (size_t page = 0; page < pages; page++)
		memory[page * PAGE]++;
}

/* Returns how many of the pages had been taken away. */
static long retouch(char *memory, size_t pages)
{
	long before = faults(false) + faults(true);

	touch(memory, pages);
	return faults(false) + faults(true) - before;
}

/* Uses only these pages, for a while. */
static void dwell(char *memory, size_t pages)
{
	for (clock_t end = clock() + CLOCKS_PER_SEC * 3 / 10; clock() < end;)
		touch(memory, pages);
}

static void choose(const char *replace, const char *resident, const char *quota)
{
	set("replace", replace);
	set("quota", quota);
	set("resident", resident);
}

CASE(a_fixed_quota_holds_and_replacement_is_local)
{
	choose("fifo", "fixed", "64");

	char *bystander = filled_pages(20, 1);
	pid_t child = SPAWN(char *own = filled_pages(300, 2); CHECK(retouch(own, 300) >= 300);
			    CHECK(retouch(own + 290 * PAGE, 10) <= 2));
	touch(bystander, 20);
	JOIN(child);
	CHECK(retouch(bystander, 20) <= 2);
}

CASE(a_quota_reaches_pages_that_were_in_before_the_switch)
{
	choose("clock", "global", "0");

	char *memory = filled_pages(300, 1);
	choose("clock", "fixed", "40");
	filled_pages(1, 2);
	CHECK(resident_set() < 150);
	CHECK_FILLED(memory, 300, 1);
}

CASE(shares_are_equal_or_by_size)
{
	size_t half = ram_pages() / 2;
	char *memory = map_pages(100 * half, MAP_PRIVATE | MAP_NORESERVE, -1);

	/* With init and this case's parent, there are three. */
	choose("fifo", "equal", "0");
	touch(memory, half);
	CHECK(retouch(memory, half) >= (long)half);
	choose("fifo", "proportional", "0");
	touch(memory, half);
	CHECK(retouch(memory, half) < (long)half / 4);
}

static void check_idle_pages_go(const char *policy)
{
	choose("two-handed", policy, "0");

	char *idle = filled_pages(100, 1), *busy = filled_pages(100, 2);
	for (int round = 0; round < 2; round++) {
		dwell(busy, 100);
		filled_pages(1, 3); /* pff acts only at a fault */
	}
	CHECK(retouch(busy, 100) < 50);
	CHECK(retouch(idle, 100) >= 100);
}

CASE(the_working_set_drops_idle_pages)
{
	check_idle_pages_go("working-set");
}

CASE(pff_drops_idle_pages)
{
	check_idle_pages_go("pff");
}

CASE(vsws_drops_idle_pages)
{
	check_idle_pages_go("vsws");
}

CASE(trim_keeps_idle_pages_until_memory_is_short)
{
	choose("two-handed", "trim", "0");

	char *idle = filled_pages(100, 1), *busy = filled_pages(100, 2);
	dwell(busy, 100);
	CHECK(retouch(idle, 100) < 10);
	dwell(busy, 100);
	squeeze();
	CHECK(retouch(idle, 100) >= 90);
}

CASE(opt_is_refused_and_changes_nothing)
{
	char name[16] = "";

	choose("nru", "global", "0");
	CHECK_ERRNO(write(open("/proc/sys/vm/replace", O_WRONLY), "opt", 3), EINVAL);
	CHECK_EQ(read(open("/proc/sys/vm/replace", O_RDONLY), name, sizeof name), 4);
	CHECK_EQ(strcmp(name, "nru\n"), 0);
}
