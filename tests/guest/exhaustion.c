/* When memory and swap run out: who is killed, and who keeps their data. */
#include "exhaustion.h"

#include "vmstat.h"

CASE(largest_is_killed_and_bystanders_keep_their_data)
{
	pid_t first = start_holder(10, 0), second = start_holder(15, 0);

	CHECK_KILLED(SIGKILL, grow_for_ever());
	CHECK_EQ(finish_holder(first), 0);
	CHECK_EQ(finish_holder(second), 0);
}

CASE(victim_need_not_be_the_one_that_asks)
{
	pid_t large = start_holder(60, 0);

	JOIN(SPAWN(filled_pages(capacity() * 45 / 100, 1)));
	CHECK_EQ(finish_holder(large), 128 + SIGKILL);
}

CASE(least_important_goes_first)
{
	pid_t expendable = start_holder(25, 1000), large = start_holder(45, 0);

	JOIN(SPAWN(filled_pages(capacity() * 30 / 100, 1)));
	CHECK_EQ(finish_holder(expendable), 128 + SIGKILL);
	CHECK_EQ(finish_holder(large), 0);
}

CASE(protected_process_is_spared)
{
	pid_t large = start_holder(55, -1000);

	CHECK_KILLED(SIGKILL, grow_for_ever());
	CHECK_EQ(finish_holder(large), 0);
}

CASE(several_hogs_die_one_by_one)
{
	pid_t hogs[4];

	for (int i = 0; i < 4; i++)
		hogs[i] = SPAWN(grow_for_ever());
	for (int i = 0; i < 4; i++)
		CHECK_EQ(status_of(hogs[i]), 128 + SIGKILL);
}

CASE(file_pages_are_taken_back_first)
{
	size_t pages = ram_pages() / 2;
	int fd = filled_file(pages, 4);
	char *cached = map_pages(pages, MAP_SHARED, fd);

	fill(cached, pages, 5);
	JOIN(SPAWN(filled_pages(capacity() * 75 / 100, 1)));
	CHECK_FILLED(cached, pages, 5);
}

CASE(shared_memory_counts_against_its_user)
{
	pid_t bystander = start_holder(15, 0);

	CHECK_KILLED(SIGKILL, for (;;) fill(map_pages(64, MAP_SHARED, -1), 64, 1));
	CHECK_EQ(finish_holder(bystander), 0);
}

CASE(page_tables_count_against_their_user)
{
	pid_t bystander = start_holder(15, 0);

	CHECK_KILLED(SIGKILL,
		     for (int i = 0; i < 400; i++) fill(map_pages(1024, MAP_PRIVATE, -1), 1, 1);
		     grow_for_ever());
	CHECK_EQ(finish_holder(bystander), 0);
}

static void take_and_forbid(size_t pages)
{
	CHECK_EQ(mprotect(filled_pages(pages, 1), pages * PAGE, PROT_NONE), 0);
}

static void take_shared_and_forget(size_t pages)
{
	char *memory = map_pages(pages, MAP_SHARED, -1);

	fill(memory, pages, 1);
	CHECK_EQ(munmap(memory + PAGE, (pages - 1) * PAGE), 0);
}

CASE(parked_pages_count_against_their_user)
{
	check_that_it_counts(take_and_forbid);
}

CASE(one_mapped_page_answers_for_all_of_its_shared_memory)
{
	check_that_it_counts(take_shared_and_forget);
}

/* The program's own pages, each under a table of its own, so that both can always be evicted. */
CASE(a_leak_ends_in_a_kill_while_clean_pages_come_and_go)
{
	int fd = open("/proc/self/exe", O_RDONLY);
	char *room = map_pages(3 * 1024, MAP_PRIVATE, -1);
	const char *first = mmap(room, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, fd, 0);
	const char *second =
		mmap(room + 2 * 1024 * PAGE, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, fd, PAGE);
	char *leak = map_pages(2 * capacity(), MAP_PRIVATE, -1);

	CHECK(first != MAP_FAILED && second != MAP_FAILED);
	CHECK_KILLED(
		SIGKILL, for (;; leak += PAGE) {
			const char *a = first, *b = second;

			*(volatile char *)leak = 1;
			__asm__ volatile("cmpsb"
					 : "+S"(a), "+D"(b)
					 :
					 : "cc", "memory"); /* needs both */
		});
}

/* It fills most of the machine, and its tables go to swap if there is any. */
static pid_t start_sparse_holder(void)
{
	size_t tables = capacity() / 6, rest = capacity() / 5;
	pid_t holder = SPAWN(for (size_t i = 0; i < tables; i++)
				     fill(map_pages(1024, MAP_PRIVATE, -1), 1, 1);
			     filled_pages(rest, 1); raise(SIGSTOP));

	CHECK_EQ(waitpid(holder, NULL, WUNTRACED), holder);
	return holder;
}

CASE(nobody_is_killed_while_another_is_on_its_way_out)
{
	size_t pages = capacity() * 75 / 100;
	pid_t leaver = start_sparse_holder();
	long kills = vmstat("oom_kills");

	JOIN(SPAWN(CHECK_EQ(kill(leaver, SIGKILL), 0);
		   for (volatile char *memory = map_pages(pages, MAP_PRIVATE, -1); pages--;)
			   memory[pages * PAGE] = 1));
	CHECK_EQ(status_of(leaver), 128 + SIGKILL);
	CHECK_EQ(vmstat("oom_kills"), kills);
}

/* They are the youngest generation, and so many that frames are kept from them. */
static void leak_in_a_crowd(void)
{
	enum {
		CROWD = 40
	};
	pid_t hogs[CROWD];

	for (int i = 0; i < CROWD; i++) {
		hogs[i] = SPAWN(raise(SIGSTOP); grow_for_ever());
		CHECK_EQ(waitpid(hogs[i], NULL, WUNTRACED), hogs[i]);
	}
	for (int i = 0; i < CROWD; i++)
		CHECK_EQ(kill(hogs[i], SIGCONT), 0);
	for (int i = 0; i < CROWD; i++)
		CHECK_EQ(status_of(hogs[i]), 128 + SIGKILL);
}

CASE(a_crowd_of_hogs_dies_too)
{
	pid_t parent = SPAWN(leak_in_a_crowd());

	JOIN(parent);
}

CASE(slots_that_are_shared_are_divided_even_if_their_tables_are_in_swap)
{
	enum {
		SHARERS = 6,
		TABLES = 24,
		SPAN = 1024 * PAGE
	};
	size_t pages = capacity() * 65 / 100 / TABLES;
	char *memory = map_pages(TABLES * 1024, MAP_PRIVATE, -1);
	pid_t sharers[SHARERS];

	if (capacity() < 3 * ram_pages())
		SKIP("too little swap for the tables to go there");
	for (size_t table = 0; table < TABLES; table++)
		fill(memory + table * SPAN, pages, 1);
	for (int i = 0; i < SHARERS; i++) {
		sharers[i] = SPAWN(raise(SIGSTOP));
		CHECK_EQ(waitpid(sharers[i], NULL, WUNTRACED), sharers[i]);
	}
	CHECK_EQ(munmap(memory, TABLES * SPAN), 0);
	CHECK_KILLED(SIGKILL, grow_for_ever());
	for (int i = 0; i < SHARERS; i++)
		CHECK_EQ(finish_holder(sharers[i]), 0);
}

/* A table takes three frames while it is in use, but only one while it waits for a slot. */
CASE(idle_tables_give_frames_back_when_swap_is_full)
{
	size_t tables = ram_pages() / 8, slots = capacity() - ram_pages();
	char *sparse = map_pages(tables * 1024, MAP_PRIVATE, -1);

	if (!slots)
		SKIP("without swap no table is idle");
	for (size_t table = 0; table < tables; table++)
		fill(sparse + table * 1024 * PAGE, 1, 1);
	CHECK_EQ(madvise(sparse, tables * 1024 * PAGE, MADV_PAGEOUT), 0);
	for (size_t page = tables; page < slots; page += 32)
		CHECK_EQ(madvise(filled_pages(32, 1), 32 * PAGE, MADV_PAGEOUT), 0);
	filled_pages(ram_pages() * 60 / 100, 1);
}
