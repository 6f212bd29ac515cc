/*
 * One program that is too large for memory, run in two ways. Its code is several passes, like an
 * old compiler's, of which only one is needed at a time.
 *
 *   overlay manual   keeps room for one pass, and reads each over the last before calling it
 *   overlay paged    maps all the passes and just calls them: the pager does the rest
 *
 * The passes are real machine code, which is written to a file at the start to keep this one small.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/stopwatch.h"

enum {
	PASSES = 8,
	PASS_PAGES = 2 * PAGES_PER_MIB,
	PASS_BYTES = PASS_PAGES * PAGE_BYTES,
	MULTIPLIER = 31,
};

/* Takes its argument in eax, and returns its result there. */
typedef __attribute__((regparm(1))) uint32_t pass_function(uint32_t value);

/* What each page of a pass begins with (Intel SDM, volume 2). It runs at any address. */
struct __attribute__((packed)) page_code {
	uint8_t multiply[3]; /* imul $MULTIPLIER, %eax, %eax */
	uint8_t add;         /* add $addend, %eax */
	uint32_t addend;
	uint8_t leave; /* jmp to the next page, or ret */
	uint32_t distance;
};

enum {
	IMUL = 0x6B,
	EAX_TO_EAX = 0xC0,
	ADD_TO_EAX = 0x05,
	JMP = 0xE9,
	RET = 0xC3
};

static int code_file;
static char *code;

/* Writes the passes. Returns what they make of 0 when all run in order. */
static uint32_t write_passes(void)
{
	char path[] = "/tmp/passesXXXXXX";
	code_file = mkstemp(path);
	if (code_file < 0 || unlink(path) != 0)
		err(EXIT_FAILURE, "%s", path);

	uint32_t expected = 0;
	for (uint32_t page = 0; page < PASSES * PASS_PAGES; page++) {
		struct page_code start = {
			.multiply = { IMUL, EAX_TO_EAX, MULTIPLIER },
			.add = ADD_TO_EAX,
			.addend = draw_below(INT32_MAX),
			.leave = (page + 1) % PASS_PAGES ? JMP : RET,
			.distance = PAGE_BYTES - sizeof start,
		};
		if (pwrite(code_file, &start, sizeof start, (off_t)page * PAGE_BYTES) !=
		    sizeof start)
			err(EXIT_FAILURE, "%s", path);
		expected = expected * MULTIPLIER + start.addend;
	}
	if (ftruncate(code_file, PASSES * PASS_BYTES) != 0 || fsync(code_file) != 0)
		err(EXIT_FAILURE, "%s", path);
	return expected;
}

/* The overlay driver. Forget to call it, and the wrong pass runs without a word. */
static pass_function *load_by_hand(int pass)
{
	if (pread(code_file, code, PASS_BYTES, (off_t)pass * PASS_BYTES) != PASS_BYTES)
		err(EXIT_FAILURE, "cannot load pass %d", pass);
	return (pass_function *)code;
}

static pass_function *leave_to_pager(int pass)
{
	return (pass_function *)(code + pass * PASS_BYTES);
}

int main(int argc, char **argv)
{
	const char *way = argc > 1 ? *++argv : "";
	bool manual = strcmp(way, "manual") == 0;
	if (argc > 3 || (!manual && strcmp(way, "paged") != 0))
		argument_usage("overlay manual|paged [ROUNDS]");
	int rounds = argument_next(&argv, "ROUNDS", 3, INT32_MAX);
	uint32_t expected = write_passes();

	size_t size = manual ? PASS_BYTES : PASSES * PASS_BYTES;
	if (manual)
		code = mmap(NULL, size, PROT_READ | PROT_WRITE | PROT_EXEC,
			    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	else
		code = mmap(NULL, size, PROT_READ | PROT_EXEC, MAP_PRIVATE, code_file, 0);
	if (code == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");

	stopwatch_start();
	for (int round = 0; round < rounds; round++) {
		uint32_t value = 0;
		for (int pass = 0; pass < PASSES; pass++)
			value = (manual ? load_by_hand : leave_to_pager)(pass)(value);
		if (value != expected)
			errx(EXIT_FAILURE, "the passes gave %#x, not %#x", value, expected);
		stopwatch_lap("round", round + 1);
	}
	printf("result %#x, from %d KiB of code in %zu KiB of addresses\n", expected,
	       PASSES * PASS_BYTES / 1024, size / 1024);
	return 0;
}
