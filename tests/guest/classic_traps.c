/*
 * Bugs that other kernels shipped, in what a trap must leave as it found it, and in faults that
 * come at an awkward moment. These pass on Linux too.
 */
#include "pressure.h"

#include <sys/syscall.h>
#include <sys/time.h>

enum {
	PAGES = 32,
	BYTES = PAGES * PAGE,
	EFLAGS_DF = 1 << 10
};

/* The direction flag */

/* Rewrites each page's first word with the flag set, which must stay set. */
static void touch_backwards(char *memory)
{
	for (int page = 0; page < PAGES; page++) {
		uint32_t flags;
		asm volatile("std; orl $0, (%1); pushf; cld; pop %0"
			     : "=r"(flags)
			     : "r"(memory + page * PAGE)
			     : "memory", "cc");
		CHECK(flags & EFLAGS_DF);
	}
}

CASE(zero_fill_with_the_direction_flag_set)
{
	char *memory = map_pages(PAGES, MAP_PRIVATE, -1);

	squeeze();
	touch_backwards(memory);
	CHECK_FILLED(memory, PAGES, 0);
}

CASE(copy_on_write_with_the_direction_flag_set)
{
	char *memory = filled_pages(PAGES, 1);

	JOIN(SPAWN(touch_backwards(memory); CHECK_FILLED(memory, PAGES, 1)));
}

CASE(swap_in_with_the_direction_flag_set)
{
	char *memory = filled_pages(PAGES, 1);

	force_out(memory, PAGES);
	touch_backwards(memory);
	CHECK_FILLED(memory, PAGES, 1);
}

CASE(a_system_call_with_the_direction_flag_set)
{
	int fd = filled_file(PAGES, 1), result = SYS_read;
	char *memory = filled_pages(PAGES, 2);

	asm volatile("std; int $0x80; cld"
		     : "+a"(result)
		     : "b"(fd), "c"(memory), "d"(BYTES)
		     : "memory", "cc");
	CHECK_EQ(result, BYTES);
	CHECK_FILLED(memory, PAGES, 1);
}

static volatile int handled;
static volatile uint32_t flags_in_handler;

static void note_flags(int signal)
{
	flags_in_handler = __builtin_ia32_readeflags_u32();
	handled = signal;
}

static void alarm_soon(void (*handler)(int))
{
	struct itimerval timer = { .it_value.tv_usec = 30000 };

	signal(SIGALRM, handler);
	CHECK_EQ(setitimer(ITIMER_REAL, &timer, NULL), 0);
}

CASE(a_handler_starts_with_the_direction_flag_clear)
{
	uint32_t flags;

	alarm_soon(note_flags);
	asm volatile("std; 1: cmpl $0, %1; je 1b; pushf; cld; pop %0" : "=r"(flags) : "m"(handled));
	CHECK(flags & EFLAGS_DF);
	CHECK(!(flags_in_handler & EFLAGS_DF));
}

/* x87 and SSE registers. The compiler uses neither here, so they hold what a case puts there. */

/* What FXSAVE stores (Intel SDM volume 1, table 10-2). */
struct fpu {
	uint16_t control, status;
	uint8_t tags, other[19];
	uint32_t mxcsr, mxcsr_mask;
	uint32_t x87[8][4], xmm[8][4];
	uint8_t reserved[224];
} __attribute__((aligned(16)));

static void fpu_fill(struct fpu *fpu, uint32_t tag)
{
	enum {
		X87_DEFAULT = 0x37f,
		X87_ROUNDING = 10,
		SSE_DEFAULT = 0x1f80,
		SSE_ROUNDING = 13
	};

	*fpu = (struct fpu){ .control = X87_DEFAULT | tag % 4 << X87_ROUNDING,
			     .tags = UINT8_MAX,
			     .mxcsr = SSE_DEFAULT | tag % 4 << SSE_ROUNDING };
	for (int i = 0; i < 8; i++) {
		fpu->x87[i][0] = pattern(tag, i);
		for (int word = 0; word < 4; word++)
			fpu->xmm[i][word] = pattern(tag, 4 * i + word);
	}
}

static void fpu_load(uint32_t tag)
{
	struct fpu fpu;

	fpu_fill(&fpu, tag);
	asm volatile("fxrstor %0" : : "m"(fpu) : "memory");
}

static void fpu_check(uint32_t tag)
{
	struct fpu found, expected;

	asm volatile("fxsave %0" : "=m"(found) : : "memory");
	fpu_fill(&expected, tag);
	CHECK_EQ(found.control, expected.control);
	CHECK_EQ(found.mxcsr, expected.mxcsr);
	for (int i = 0; i < 8; i++) {
		CHECK_EQ(found.x87[i][0], expected.x87[i][0]);
		for (int word = 0; word < 4; word++)
			CHECK_EQ(found.xmm[i][word], expected.xmm[i][word]);
	}
	asm volatile("fxrstor %0" : : "m"(found));
}

static void squeeze_holding(uint32_t tag)
{
	fpu_load(tag);
	squeeze();
	fpu_check(tag);
}

CASE(registers_survive_switches_between_paging_processes)
{
	pid_t first = SPAWN(squeeze_holding(1)), second = SPAWN(squeeze_holding(2));

	squeeze_holding(3);
	JOIN(first);
	JOIN(second);
}

CASE(registers_survive_zero_fill)
{
	fpu_load(1);
	filled_pages(PAGES, 1);
	fpu_check(1);
}

CASE(registers_survive_fork_and_copy_on_write)
{
	char *memory = filled_pages(PAGES, 1);

	fpu_load(1);
	JOIN(SPAWN(fill(memory, PAGES, 2); fpu_check(1); fpu_load(2)));
	fpu_check(1);
}

static void spoil_registers(int signal)
{
	fpu_load(2);
	squeeze();
	handled = signal;
}

CASE(registers_survive_a_signal)
{
	alarm_soon(spoil_registers);
	fpu_load(1);
	while (!handled)
		;
	fpu_check(1);
}

/* A fault inside a system call */

CASE(write_from_a_mapping_of_the_same_file)
{
	int fd = filled_file(PAGES, 1);
	char *shared = map_pages(2 * PAGES, MAP_SHARED, fd);

	force_out(shared, PAGES);
	CHECK_EQ(pwrite(fd, shared, BYTES, BYTES), BYTES);
	CHECK_FILLED(shared + BYTES, PAGES, 1);
}

CASE(write_from_a_mapping_of_the_very_same_page)
{
	int fd = filled_file(PAGES, 1);
	char *shared = map_pages(PAGES, MAP_SHARED, fd);

	force_out(shared, PAGES);
	CHECK_EQ(pwrite(fd, shared, BYTES, 0), BYTES);
	CHECK_FILLED(shared, PAGES, 1);
}

CASE(read_into_a_mapping_of_the_same_file)
{
	int fd = filled_file(2 * PAGES, 1);
	char *shared = map_pages(2 * PAGES, MAP_SHARED, fd);

	force_out(shared, 2 * PAGES);
	CHECK_EQ(pread(fd, shared + BYTES, BYTES, 0), BYTES);
	CHECK_FILLED(shared + BYTES, PAGES, 1);
}

CASE(both_ends_of_a_pipe_fault_on_their_buffers)
{
	char *from = filled_pages(PAGES, 1), *to = filled_pages(PAGES, 2);
	int ends[2];

	CHECK_EQ(pipe(ends), 0);
	force_out(from, PAGES);
	force_out(to, PAGES);
	pid_t writer = SPAWN(CHECK_EQ(write(ends[1], from, BYTES), BYTES));
	for (ssize_t done = 0, count; done < BYTES; done += count)
		CHECK((count = read(ends[0], to + done, BYTES - done)) > 0);
	JOIN(writer);
	CHECK_FILLED(to, PAGES, 1);
}

/* The stack */

CASE(a_system_call_is_first_to_touch_the_stack)
{
	int fd = filled_file(PAGES, 1), result = SYS_read;
	char *buffer;

	asm volatile("sub %[gap], %%esp; mov %%esp, %%ecx; int $0x80; add %[gap], %%esp"
		     : "+a"(result), "=&c"(buffer)
		     : "b"(fd), "d"(BYTES), [gap] "i"(1 << 20)
		     : "memory", "cc");
	CHECK_EQ(result, BYTES);
	CHECK_FILLED(buffer, PAGES, 1);
}

CASE(a_signal_frame_is_first_to_touch_the_stack)
{
	pid_t self = getpid();
	int result = SYS_kill;

	signal(SIGUSR1, note_flags);
	asm volatile("sub %[gap], %%esp; int $0x80; add %[gap], %%esp"
		     : "+a"(result)
		     : "b"(self), "c"(SIGUSR1), [gap] "i"(1 << 20)
		     : "memory", "cc");
	CHECK_EQ(handled, SIGUSR1);
}

CASE(a_large_frame_skips_far_below_the_stack)
{
	enum {
		FRAME_PAGES = 1024
	};
	uint32_t frame[FRAME_PAGES * PAGE_WORDS];

	fill(frame, FRAME_PAGES, 1);
	squeeze();
	CHECK_FILLED(frame, FRAME_PAGES, 1);
}

/* The disk */

/* Each fault finds the disk idle, so that its interrupt comes as early as it can. */
CASE(no_wake_up_is_lost_in_many_single_reads)
{
	enum {
		READS = 1000,
		STRIDE = 77
	};
	uint32_t *words = (uint32_t *)filled_pages(READS, 1);

	CHECK_EQ(madvise(words, READS * PAGE, MADV_RANDOM), 0);
	force_out(words, READS);
	for (size_t i = 0; i < READS; i++) {
		size_t word = i * STRIDE % READS * PAGE_WORDS;
		CHECK_EQ(words[word], pattern(1, word));
	}
}

/* The child ends in mid-flow, with the writer behind it; its frames are then reused at once. */
CASE(a_process_exits_while_its_pages_are_being_written)
{
	char *bystander = filled_pages(PAGES, 1);
	size_t pages = ram_pages();

	for (uint32_t round = 0; round < 4; round++) {
		JOIN(SPAWN(filled_pages(pages + round * PAGES, 2)));
		char *successor = filled_pages(pages, 3 + round);
		CHECK_FILLED(successor, pages, 3 + round);
		CHECK_EQ(munmap(successor, pages * PAGE), 0);
	}
	CHECK_FILLED(bystander, PAGES, 1);
}

CASE(a_process_is_killed_while_it_waits_for_the_disk)
{
	char *bystander = filled_pages(PAGES, 1);

	for (int round = 1; round <= 10; round++) {
		pid_t hog = start_pressure();
		usleep(round * 15000);
		stop_pressure(hog);
	}
	CHECK_FILLED(bystander, PAGES, 1);
}

/* One instruction */

CASE(one_movs_needs_six_pages)
{
	static const uint8_t copy_word[] = { 0x66, 0xa5, 0xc3 }; /* movsw; ret */
	char *memory = filled_pages(6, 1);
	char *code = memory + PAGE - 1, *from = code + 2 * PAGE, *to = code + 4 * PAGE;

	memcpy(code, copy_word, sizeof copy_word);
	memcpy(from, "ok", 2);
	CHECK_EQ(mprotect(memory, 2 * PAGE, PROT_READ | PROT_EXEC), 0);
	force_out(memory, 6);
	asm volatile("call *%2" : "+S"(from), "+D"(to) : "r"(code) : "memory");
	CHECK_EQ(memcmp(to - 2, "ok", 2), 0);
}
