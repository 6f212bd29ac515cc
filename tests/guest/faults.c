/* Each kind of page fault, one behaviour to a case. These pass on Linux too. */
#include "pressure.h"

enum {
	PAGES = 64,
	CONSTANT_PAGES = 256
};

#define PAGE_ALIGNED __attribute__((aligned(PAGE)))

static const PAGE_ALIGNED char constants[CONSTANT_PAGES * PAGE] = { [0 ... CONSTANT_PAGES * PAGE -
								     1] = 7 };
static PAGE_ALIGNED volatile char initialised[PAGES * PAGE] = { [0 ... PAGES * PAGE - 1] = 9 };
static PAGE_ALIGNED char uninitialised[PAGES * PAGE];

static void check_bytes(const volatile char *bytes, size_t count, char value)
{
	for (size_t i = 0; i < count; i++)
		CHECK_EQ(bytes[i], value);
}

/* Zero-fill */

CASE(a_new_page_is_zero_though_every_frame_has_been_used)
{
	size_t pages = ram_pages();

	munmap(filled_pages(pages, 1), pages * PAGE);
	char *memory = map_pages(pages, MAP_PRIVATE, -1);
	for (size_t page = 0; page < pages; page++) {
		memory[page * PAGE] = 0;
		CHECK_FILLED(memory + page * PAGE, 1, 0);
	}
}

CASE(a_mapping_takes_no_frame_until_it_is_touched)
{
	char *memory = map_pages(4 * ram_pages(), MAP_PRIVATE, -1);

	CHECK_EQ(resident_pages(memory, PAGES), 0);
	memory[0] = 1;
	CHECK_EQ(resident_pages(memory, 1), 1);
}

CASE(writing_a_page_that_was_first_read_leaves_other_new_pages_zero)
{
	char *first = map_pages(PAGES, MAP_PRIVATE, -1),
	     *second = map_pages(PAGES, MAP_PRIVATE, -1);

	CHECK_FILLED(first, PAGES, 0);
	CHECK_FILLED(second, PAGES, 0);
	fill(first, PAGES, 1);
	squeeze();
	CHECK_FILLED(second, PAGES, 0);
	CHECK_FILLED(first, PAGES, 1);
}

CASE(bss_is_zero)
{
	squeeze();
	CHECK_FILLED(uninitialised, PAGES, 0);
}

CASE(a_heap_that_shrinks_and_grows_again_is_zero)
{
	char *heap = sbrk((PAGES + 1) * PAGE);

	heap += -(uintptr_t)heap % PAGE;
	fill(heap, PAGES, 1);
	force_out(heap, PAGES / 2);
	CHECK_EQ(brk(heap), 0);
	CHECK_EQ(brk(heap + PAGES * PAGE), 0);
	CHECK_FILLED(heap, PAGES, 0);
}

CASE(a_discarded_page_does_not_come_back_from_swap)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	CHECK_EQ(madvise(memory, PAGES * PAGE, MADV_DONTNEED), 0);
	CHECK_FILLED(memory, PAGES, 0);
}

/* Files */

CASE(constants_are_read_again_after_eviction)
{
	check_bytes(constants, sizeof constants, 7);
	force_out((void *)constants, CONSTANT_PAGES);
	long before = faults(true);
	check_bytes(constants, sizeof constants, 7);
	CHECK(faults(true) > before);
}

CASE(changed_data_comes_back_from_swap_and_not_from_the_program)
{
	check_bytes(initialised, sizeof initialised, 9);
	fill((void *)initialised, PAGES, 1);
	squeeze();
	squeeze();
	CHECK_FILLED((void *)initialised, PAGES, 1);
}

CASE(a_private_mapping_never_writes_to_its_file)
{
	int fd = filled_file(PAGES, 1);
	char *private = map_pages(PAGES, MAP_PRIVATE, fd);

	fill(private, PAGES, 2);
	force_out(private, PAGES);
	CHECK_FILLED(map_pages(PAGES, MAP_SHARED, fd), PAGES, 1);
	CHECK_FILLED(private, PAGES, 2);
}

CASE(a_dirty_file_page_goes_back_to_its_file)
{
	int fd = filled_file(PAGES, 1);
	char *shared = map_pages(PAGES, MAP_SHARED, fd);

	fill(shared, PAGES, 2);
	force_out(shared, PAGES);
	CHECK_EQ(pread(fd, uninitialised, PAGES * PAGE, 0), PAGES * PAGE);
	CHECK_FILLED(uninitialised, PAGES, 2);
}

CASE(a_dirty_file_page_outlives_its_mapping)
{
	int fd = filled_file(PAGES, 1);

	JOIN(SPAWN({
		char *mapping = map_pages(PAGES, MAP_SHARED, fd);
		fill(mapping, PAGES, 3);
		CHECK_EQ(fsync(fd), 0); /* from here on, only the entries know that it is dirty */
		fill(mapping, PAGES, 2);
	}));
	char *shared = map_pages(PAGES, MAP_SHARED, fd);
	force_out(shared, PAGES);
	CHECK_FILLED(shared, PAGES, 2);
}

CASE(a_mapped_file_may_be_twice_the_size_of_memory)
{
	size_t pages = 2 * ram_pages();
	int fd = filled_file(1, 1);

	CHECK_EQ(ftruncate(fd, pages * PAGE), 0);
	char *shared = map_pages(pages, MAP_SHARED, fd);
	fill(shared, pages, 2);
	CHECK_FILLED(shared, pages, 2);
}

CASE(the_rest_of_a_files_last_page_is_zero)
{
	enum {
		SIZE = 100
	};
	int fd = filled_file(1, 1);

	CHECK_EQ(ftruncate(fd, SIZE), 0);
	char *shared = map_pages(1, MAP_SHARED, fd);
	force_out(shared, 1);
	check_bytes(shared + SIZE, PAGE - SIZE, 0);
}

CASE(a_page_past_the_end_of_a_file_raises_sigbus)
{
	volatile char *shared = map_pages(2, MAP_SHARED, filled_file(1, 1));

	CHECK_KILLED(SIGBUS, (void)shared[PAGE]);
}

static long free_pages(void)
{
	struct sysinfo info;

	CHECK_EQ(sysinfo(&info), 0);
	return (uint64_t)info.freeram * info.mem_unit / PAGE;
}

/* The other half of the next case: a new run of this program, which stops once it has read. */
__attribute__((constructor)) static void read_constants_if_asked(void)
{
	if (!getenv("READ_CONSTANTS"))
		return;
	long before = faults(true);
	check_bytes(constants, sizeof constants, 7);
	CHECK_EQ(faults(true), before);
	raise(SIGSTOP);
}

CASE(two_runs_of_a_program_share_its_text)
{
	char *environment[] = { "READ_CONSTANTS=1", NULL };
	int status;

	squeeze();
	check_bytes(constants, sizeof constants, 7);
	long before = free_pages();
	pid_t other = SPAWN(execle("/bin/faults", "faults", NULL, environment));
	CHECK_EQ(waitpid(other, &status, WUNTRACED), other);
	CHECK(WIFSTOPPED(status));
	CHECK(before - free_pages() < CONSTANT_PAGES * 3 / 4);
	stop_pressure(other);
}

/* Swap */

CASE(a_page_comes_back_from_swap_by_a_major_fault)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	long before = faults(true);
	CHECK_FILLED(memory, PAGES, 1);
	CHECK(faults(true) > before);
}

CASE(a_page_that_stayed_clean_survives_a_second_eviction)
{
	char *memory = filled_pages(PAGES, 1);

	for (int trip = 0; trip < 2; trip++) {
		force_out(memory, PAGES);
		CHECK_FILLED(memory, PAGES, 1);
	}
}

CASE(a_page_changed_after_swap_in_is_written_again)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	CHECK_FILLED(memory, PAGES, 1);
	fill(memory, PAGES, 2);
	force_out(memory, PAGES);
	CHECK_FILLED(memory, PAGES, 2);
}

CASE(a_page_taken_back_before_its_write_is_still_dirty)
{
	char *memory = filled_pages(PAGES, 1);

	CHECK_EQ(madvise(memory, PAGES * PAGE, MADV_PAGEOUT), 0);
	CHECK_FILLED(memory, PAGES, 1);
	force_out(memory, PAGES);
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(shared_memory_stays_shared_through_swap)
{
	char *shared = map_pages(PAGES, MAP_SHARED, -1);

	fill(shared, PAGES, 1);
	force_out(shared, PAGES);
	JOIN(SPAWN(CHECK_FILLED(shared, PAGES, 1); fill(shared, PAGES, 2)));
	force_out(shared, PAGES);
	CHECK_FILLED(shared, PAGES, 2);
}

CASE(a_swapped_out_page_follows_mremap)
{
	char *memory = filled_pages(PAGES, 1), *target = filled_pages(PAGES, 2);

	force_out(memory, PAGES);
	CHECK(mremap(memory, PAGES * PAGE, PAGES * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, target) ==
	      target);
	CHECK_FILLED(target, PAGES, 1);
}

CASE(a_page_without_rights_keeps_its_contents)
{
	char *memory = filled_pages(PAGES, 1);

	CHECK_EQ(mprotect(memory, PAGES * PAGE, PROT_NONE), 0);
	force_out(memory, PAGES);
	CHECK_KILLED(SIGSEGV, CHECK_FILLED(memory, 1, 1));
	CHECK_EQ(mprotect(memory, PAGES * PAGE, PROT_READ), 0);
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(a_locked_page_stays_in_memory)
{
	enum {
		LOCKED = 8
	};
	char *memory = filled_pages(LOCKED, 1);

	CHECK_EQ(mlock(memory, LOCKED * PAGE), 0);
	squeeze();
	squeeze();
	CHECK_EQ(resident_pages(memory, LOCKED), LOCKED);
	CHECK_FILLED(memory, LOCKED, 1);
}

/* Copy-on-write */

CASE(fork_copies_no_page)
{
	enum {
		SHARED = 256
	};

	squeeze();
	char *memory = filled_pages(SHARED, 1);
	long before = free_pages();
	JOIN(SPAWN(CHECK_FILLED(memory, SHARED, 1); CHECK(before - free_pages() < SHARED / 2)));
}

CASE(a_childs_write_does_not_reach_its_parent)
{
	char *memory = filled_pages(PAGES, 1);

	JOIN(SPAWN(fill(memory, PAGES, 2); squeeze(); CHECK_FILLED(memory, PAGES, 2)));
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(a_copy_holds_the_rest_of_the_page)
{
	volatile char *memory = filled_pages(PAGES, 1);

	JOIN(SPAWN({
		for (int page = 0; page < PAGES; page++)
			memory[page * PAGE] = memory[page * PAGE];
		CHECK_FILLED((char *)memory, PAGES, 1);
	}));
}

CASE(mprotect_does_not_make_a_shared_frame_writable)
{
	char *memory = filled_pages(PAGES, 1);

	JOIN(SPAWN({
		CHECK_EQ(mprotect(memory, PAGES * PAGE, PROT_READ), 0);
		CHECK_EQ(mprotect(memory, PAGES * PAGE, READ_WRITE), 0);
		fill(memory, PAGES, 2);
	}));
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(a_process_larger_than_memory_can_fork)
{
	size_t pages = ram_pages() * 3 / 2;
	char *memory = filled_pages(pages, 1);
	pid_t child = SPAWN(CHECK_FILLED(memory, pages, 1); fill(memory, pages, 2));

	CHECK_FILLED(memory, pages, 1);
	JOIN(child);
	CHECK_FILLED(memory, pages, 1);
}

/* The stack */

/* Each call keeps a page of its own on the stack, and checks it on the way back. */
__attribute__((noinline)) static void descend(uint32_t depth)
{
	uint32_t page[PAGE_WORDS];

	fill(page, 1, depth);
	if (depth > 0)
		descend(depth - 1);
	else
		squeeze();
	CHECK_FILLED(page, 1, depth);
}

CASE(the_stack_grows_and_is_paged)
{
	descend(1024);
}

CASE(the_stack_stops_at_its_limit)
{
	struct rlimit limit = { 256 * PAGE, 256 * PAGE };

	CHECK_EQ(setrlimit(RLIMIT_STACK, &limit), 0);
	CHECK_KILLED(SIGSEGV, descend(1024));
}

/* Faults that the program handles */

static void allow_writing(int signal, siginfo_t *info, void *context)
{
	(void)signal;
	(void)context;
	CHECK_EQ(info->si_code, SEGV_ACCERR);
	CHECK_EQ(mprotect((void *)((uintptr_t)info->si_addr & -PAGE), PAGE, READ_WRITE), 0);
}

CASE(a_handler_can_mend_a_fault_on_a_swapped_out_page)
{
	struct sigaction action = { .sa_sigaction = allow_writing, .sa_flags = SA_SIGINFO };
	char *memory = filled_pages(PAGES, 1);

	CHECK_EQ(sigaction(SIGSEGV, &action, NULL), 0);
	CHECK_EQ(mprotect(memory, PAGES * PAGE, PROT_READ), 0);
	force_out(memory, PAGES);
	fill(memory, PAGES, 2);
	CHECK_FILLED(memory, PAGES, 2);
}
