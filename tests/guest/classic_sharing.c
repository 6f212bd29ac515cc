/*
 * Bugs that other kernels shipped, in keeping one process's pages apart from another's: the
 * kernel's own writes, copy-on-write, swap slots and the TLB. These pass on Linux too.
 */
#include "pressure.h"

enum {
	PAGES = 32,
	BYTES = PAGES * PAGE
};

/* Starts a child that stops at once; `go_on` lets it run its statements and waits for it. */
#define SPAWN_HELD(...) held(SPAWN(raise(SIGSTOP); __VA_ARGS__))

static pid_t held(pid_t child)
{
	CHECK_EQ(waitpid(child, NULL, WUNTRACED), child);
	return child;
}

static void go_on(pid_t child)
{
	CHECK_EQ(kill(child, SIGCONT), 0);
	JOIN(child);
}

/* The kernel writes to user memory */

CASE(read_copies_a_shared_frame_first)
{
	int fd = filled_file(PAGES, 2);
	char *memory = filled_pages(PAGES, 1);

	JOIN(SPAWN(CHECK_EQ(pread(fd, memory, BYTES, 0), BYTES); CHECK_FILLED(memory, PAGES, 2)));
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(read_copies_a_shared_page_in_swap_first)
{
	int fd = filled_file(PAGES, 2);
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	JOIN(SPAWN(CHECK_EQ(pread(fd, memory, BYTES, 0), BYTES); CHECK_FILLED(memory, PAGES, 2)));
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(read_copies_a_privately_mapped_file_page_first)
{
	int mapped = filled_file(PAGES, 1), other = filled_file(PAGES, 2);
	char *private = map_pages(PAGES, MAP_PRIVATE, mapped);

	CHECK_FILLED(private, PAGES, 1);
	CHECK_EQ(pread(other, private, BYTES, 0), BYTES);
	CHECK_FILLED(private, PAGES, 2);
	CHECK_FILLED(map_pages(PAGES, MAP_SHARED, mapped), PAGES, 1);
}

CASE(read_refuses_a_read_only_page)
{
	int fd = filled_file(PAGES, 2);
	char *memory = filled_pages(PAGES, 1);

	CHECK_EQ(mprotect(memory, BYTES, PROT_READ), 0);
	CHECK_ERRNO(pread(fd, memory, BYTES, 0), EFAULT);
	force_out(memory, PAGES);
	CHECK_ERRNO(pread(fd, memory, BYTES, 0), EFAULT);
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(read_makes_a_clean_page_dirty)
{
	int fd = filled_file(PAGES, 2);
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	CHECK_FILLED(memory, PAGES, 1);
	CHECK_EQ(pread(fd, memory, BYTES, 0), BYTES);
	force_out(memory, PAGES);
	CHECK_FILLED(memory, PAGES, 2);
}

/* Generations */

static void beget(char *memory, uint32_t generation, bool writes_first)
{
	enum {
		GENERATIONS = 5
	};
	uint32_t inherited = writes_first ? generation - 1 : 1;

	CHECK_FILLED(memory, PAGES, inherited);
	if (writes_first)
		fill(memory, PAGES, inherited = generation);
	if (generation < GENERATIONS)
		JOIN(SPAWN(beget(memory, generation + 1, writes_first)));
	else
		squeeze();
	CHECK_FILLED(memory, PAGES, inherited);
	fill(memory, PAGES, generation);
	CHECK_FILLED(memory, PAGES, generation);
}

CASE(each_generation_writes_before_it_forks)
{
	beget(filled_pages(PAGES, 1), 2, true);
}

CASE(each_generation_writes_after_its_child_has)
{
	beget(filled_pages(PAGES, 1), 2, false);
}

CASE(a_grandchild_keeps_its_pages_when_its_parent_exits)
{
	char *memory = filled_pages(PAGES, 1), token;
	int start[2], verdict[2];

	CHECK(pipe(start) == 0 && pipe(verdict) == 0);
	JOIN(SPAWN(SPAWN({
		CHECK_EQ(read(start[0], &token, 1), 1);
		CHECK_FILLED(memory, PAGES, 1);
		CHECK_EQ(write(verdict[1], "y", 1), 1);
	})));
	close(verdict[1]);
	fill(memory, PAGES, 2);
	squeeze();
	CHECK_EQ(write(start[1], "g", 1), 1);
	CHECK_EQ(read(verdict[0], &token, 1), 1);
}

/* Swap slots */

CASE(a_page_in_swap_at_fork_is_written_by_the_child)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	JOIN(SPAWN(fill(memory, PAGES, 2); force_out(memory, PAGES);
		   CHECK_FILLED(memory, PAGES, 2)));
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(a_page_in_swap_at_fork_is_written_by_the_parent)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	pid_t child = SPAWN_HELD(CHECK_FILLED(memory, PAGES, 1));
	CHECK_FILLED(memory, PAGES, 1);
	fill(memory, PAGES, 2);
	force_out(memory, PAGES);
	go_on(child);
	CHECK_FILLED(memory, PAGES, 2);
}

CASE(a_page_in_swap_at_fork_is_written_while_still_in_memory)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	JOIN(SPAWN(fill(memory, PAGES, 2)));
	CHECK_FILLED(memory, PAGES, 1);

	force_out(memory, PAGES);
	pid_t child = SPAWN_HELD(CHECK_FILLED(memory, PAGES, 1));
	CHECK_EQ(madvise(memory, BYTES, MADV_RANDOM), 0);
	fill(memory, PAGES, 2);
	go_on(child);
}

CASE(a_slot_outlives_one_of_its_two_owners)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	JOIN(SPAWN());
	force_out(filled_pages(PAGES, 2), PAGES);
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(two_processes_fault_on_one_slot_at_once)
{
	enum {
		READERS = 4
	};
	char *memory = filled_pages(8 * PAGES, 1);
	pid_t readers[READERS];

	force_out(memory, 8 * PAGES);
	for (int i = 0; i < READERS; i++)
		readers[i] = SPAWN(CHECK_FILLED(memory, 8 * PAGES, 1); fill(memory, 8 * PAGES, 2));
	for (int i = 0; i < READERS; i++)
		JOIN(readers[i]);
	CHECK_FILLED(memory, 8 * PAGES, 1);
}

CASE(pages_at_one_address_in_two_processes_have_their_own_slots)
{
	char *memory = map_pages(PAGES, MAP_PRIVATE, -1);
	pid_t child = held(SPAWN({
		fill(memory, PAGES, 2);
		force_out(memory, PAGES);
		raise(SIGSTOP);
		CHECK_FILLED(memory, PAGES, 2);
	}));

	fill(memory, PAGES, 1);
	force_out(memory, PAGES);
	go_on(child);
	CHECK_FILLED(memory, PAGES, 1);
}

/* Races, which switch=always brings out */

CASE(processes_race_to_make_the_first_writes_to_shared_memory)
{
	enum {
		WRITERS = 4,
		PLACES = 16,
		APART = 1024
	};
	char *shared = map_pages(PLACES * APART, MAP_SHARED, -1);
	pid_t writers[WRITERS];

	for (int i = 0; i < WRITERS; i++)
		writers[i] = SPAWN_HELD({
			for (int place = 0; place < PLACES; place++)
				fill(shared + (place * APART + i) * PAGE, 1, i + 1);
		});
	for (int i = 0; i < WRITERS; i++)
		CHECK_EQ(kill(writers[i], SIGCONT), 0);
	for (int i = 0; i < WRITERS; i++)
		JOIN(writers[i]);
	force_out(shared, PLACES * APART);
	for (int page = 0; page < PLACES * APART; page += APART)
		for (int i = 0; i < WRITERS; i++)
			CHECK_FILLED(shared + (page + i) * PAGE, 1, i + 1);
}

/*
 * The TLB. A switch of process empties it and would hide the bug, so each case uses the page,
 * changes the mapping and uses it again with nothing between. It does so for one page and for many,
 * which a kernel may flush in different ways.
 */

#define size_for_each(pages) for (size_t pages = 1; pages <= 256; pages *= 16)

CASE(munmap_flushes_the_tlb)
{
	size_for_each (pages) {
		CHECK_KILLED(SIGSEGV, {
			volatile char *memory = filled_pages(pages + 1, 1);
			munmap((void *)memory, pages * PAGE);
			(void)memory[(pages - 1) * PAGE];
		});
	}
}

CASE(mprotect_flushes_the_tlb)
{
	size_for_each (pages) {
		CHECK_KILLED(SIGSEGV, {
			volatile char *memory = filled_pages(pages, 1);
			mprotect((void *)memory, pages * PAGE, PROT_READ);
			memory[(pages - 1) * PAGE] = 0;
		});
	}
}

CASE(mremap_flushes_the_tlb)
{
	size_for_each (pages) {
		CHECK_KILLED(SIGSEGV, {
			size_t bytes = pages * PAGE;
			char *target = map_pages(pages, MAP_PRIVATE, -1);
			volatile char *memory = filled_pages(pages, 1);
			mremap((void *)memory, bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, target);
			(void)memory[bytes - PAGE];
		});
	}
}

CASE(discarding_flushes_the_tlb)
{
	size_for_each (pages) {
		char *memory = filled_pages(pages, 1);
		CHECK_EQ(madvise(memory, pages * PAGE, MADV_DONTNEED), 0);
		CHECK_FILLED(memory + (pages - 1) * PAGE, 1, 0);
	}
}

CASE(fork_flushes_the_parents_tlb)
{
	char *memory = filled_pages(PAGES, 1), token;
	int written[2];

	CHECK_EQ(pipe(written), 0);
	pid_t child =
		SPAWN(CHECK_EQ(read(written[0], &token, 1), 1); CHECK_FILLED(memory, PAGES, 1));
	fill(memory, PAGES, 2);
	CHECK_EQ(write(written[1], "w", 1), 1);
	JOIN(child);
}

CASE(copy_on_write_flushes_the_tlb)
{
	char *memory = filled_pages(PAGES, 1);

	JOIN(SPAWN({
		CHECK_FILLED(memory, PAGES, 1);
		fill(memory, PAGES, 2);
		CHECK_FILLED(memory, PAGES, 2);
	}));
}

CASE(cleaning_a_page_flushes_the_tlb)
{
	char *shared = map_pages(PAGES, MAP_SHARED, filled_file(PAGES, 1));

	fill(shared, PAGES, 2);
	CHECK_EQ(msync(shared, BYTES, MS_SYNC), 0);
	fill(shared, PAGES, 3);
	force_out(shared, PAGES);
	CHECK_FILLED(shared, PAGES, 3);
}

CASE(eviction_flushes_the_tlb)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	CHECK_FILLED(memory, PAGES, 1);
	CHECK_EQ(madvise(memory, BYTES, MADV_PAGEOUT), 0);
	fill(memory, PAGES, 2);
	force_out(memory, PAGES);
	CHECK_FILLED(memory, PAGES, 2);
}
