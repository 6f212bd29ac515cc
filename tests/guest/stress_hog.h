/*
 * The hog of the stress program takes the memory that the workers leave. As ballast it stops at
 * what is sure to fit. Otherwise it goes on until it is refused or killed.
 */
#pragma once

#include "stress_process.h"

/* Shared with the first process, which judges the hog's death by it. */
static volatile struct ledger {
	size_t taken; /* pages, at most */
	bool wants_warning, was_warned;
	bool workers_are_done;
} * ledger;

/* However it holds its pages, the killer must see that they are the hog's. */
enum hold {
	HOLD_PRIVATE,
	HOLD_PARKED,     /* without the right to touch them */
	HOLD_LOCKED,     /* the first of them */
	HOLD_SHARED,     /* in a memory file */
	HOLD_DESCRIPTOR, /* in a memory file that is not mapped */
	HOLDS
};

enum {
	MOST_SCATTERED = 128
};

static struct {
	enum hold hold;
	int fd;
	char *base, *scattered_base;
	size_t pages, scattered;
} hoard;

/* Returns false for a refusal, which only commit=strict may give a hog. */
static bool is_granted(bool succeeded)
{
	if (!succeeded && options.lossy && !plan.strict)
		_exit(STATUS_LOST_A_PAGE);
	CHECK(succeeded || options.lossy || (plan.strict && is_refusal(errno)));
	return succeeded;
}

static bool take_page(char *page, uint32_t tag)
{
	if (!is_granted(mprotect(page, PAGE, READ_WRITE) == 0))
		return false;
	bytes_write(page, PAGE, tag);
	return true;
}

/* A page with a table to itself. With many of them, everybody's idle tables go to swap. */
static bool take_scattered(void)
{
	ledger->taken += 1 + FRAMES_PER_TABLE;
	if (!take_page(hoard.scattered_base + hoard.scattered * TABLE_SPAN, hoard.scattered + 1))
		return false;
	hoard.scattered++;
	return true;
}

static bool take_next(void)
{
	static char buffer[PAGE];
	char *page = hoard.base + hoard.pages * PAGE;
	uint32_t tag = hoard.pages + 1;

	ledger->taken++;
	if (hoard.hold >= HOLD_SHARED) {
		bytes_write(buffer, PAGE, tag);
		if (!is_granted(pwrite(hoard.fd, buffer, PAGE, hoard.pages * PAGE) == PAGE))
			return false;
	} else if (!take_page(page, tag)) {
		return false;
	}
	if (hoard.hold == HOLD_SHARED)
		bytes_check(page, PAGE, tag);
	if (hoard.hold == HOLD_LOCKED && hoard.pages < plan.arena / 8 && mlock(page, PAGE) < 0)
		call_failed("mlock");
	hoard.pages++;
	return hoard.hold != HOLD_PARKED || is_granted(mprotect(page, PAGE, PROT_NONE) == 0);
}

static void check_hoarded(size_t page)
{
	static char buffer[PAGE];
	char *memory = hoard.hold == HOLD_DESCRIPTOR ? buffer : hoard.base + page * PAGE;

	if (hoard.hold == HOLD_DESCRIPTOR)
		TRANSFER(pread(hoard.fd, buffer, PAGE, page * PAGE));
	bytes_check(memory, PAGE, page + 1);
}

static void check_hoard(void)
{
	if (hoard.hold == HOLD_PARKED)
		CALL(mprotect(hoard.base, hoard.pages * PAGE, PROT_READ));
	for (size_t page = 0; page < hoard.scattered; page++)
		bytes_check(hoard.scattered_base + page * TABLE_SPAN, PAGE, page + 1);
	for (size_t page = 0; page < hoard.pages; page++) {
		check_hoarded(page);
		show_progress();
	}
}

static void tell_kernel(const char *path, int number)
{
	char text[16];
	int fd = CALL(open(path, O_WRONLY));

	CALL(write(fd, text, snprintf(text, sizeof text, "%d", number)));
	CHECK_EQ(close(fd), 0);
}

static void on_warning(int number)
{
	(void)number;
	ledger->was_warned = true;
}

/* Reserves addresses for `most` pages, and takes the scattered ones out of its `share`. */
static void start_hoard(size_t share, size_t most)
{
	size_t scattered = draw(2) ? MIN(share / 8, MOST_SCATTERED) : 0;

	hoard.hold = draw(open_memory_file ? HOLDS : HOLD_SHARED);
	hoard.fd = open_memory_file ? CALL(open_memory_file()) : -1;
	hoard.base = hoard.hold == HOLD_SHARED ? map(most, PROT_READ, MAP_SHARED, hoard.fd)
					       : map(most, PROT_NONE, MAP_PRIVATE, -1);
	hoard.scattered_base = map(scattered * TABLE_SPAN / PAGE + 1, PROT_NONE, MAP_PRIVATE, -1);
	while (hoard.scattered < scattered && take_scattered())
		show_progress();
}

/* Makes memory scarce however much there is, and reads a little of it until the workers end. */
static void be_ballast(size_t share)
{
	/* Strict commit also charges for its regions. */
	size_t wanted = MIN(plan.strict ? share / 2 : share, ram_pages());

	start_hoard(wanted, wanted + 1);
	while (ledger->taken < wanted && take_next())
		show_progress();
	while (!ledger->workers_are_done && hoard.pages) {
		if (hoard.hold != HOLD_PARKED)
			check_hoarded(draw(hoard.pages));
		usleep(NAP_MICROSECONDS);
	}
	check_hoard();
}

/* Past its share it slows down, so that the workers live at the brink for a while. */
static void be_hog(size_t share)
{
	enum {
		NAPS = 64
	};
	size_t most = plan.everything;

	if (share < 2 * (process_demand() + plan.block))
		tell_kernel("/proc/self/oom_score_adj", 1000); /* it may not be the largest */
	if (draw(3) == 0) {
		signal(SIGUSR1, on_warning);
		tell_kernel("/proc/self/oom_warn", SIGUSR1);
		ledger->wants_warning = true;
	}
	start_hoard(share, most);
	while (take_next()) {
		if (hoard.pages == most)
			FAIL("the hog has more pages than RAM and swap can hold");
		if (!ledger->workers_are_done && hoard.pages > share &&
		    hoard.pages % ((most - share) / NAPS + 1) == 0)
			usleep(NAP_MICROSECONDS);
		show_progress();
	}
	check_hoard();
}
