/* Time, kept by the CPU's time-stamp counter, whose rate is measured once against the timer. */
#include "lib/clock.h"

#include "drivers/pit.h"
#include "drivers/rtc.h"

#define FRACTION_BITS   22
#define MEASURED_COUNTS (PIT_HZ / 250) /* 4 ms, which is good to a few parts in 10,000 */
#define TRIES           8

static uint64_t boot_cycles, boot_date_ns;
static uint32_t ns_per_cycle; /* in fixed point */

/* The two clocks at one instant. */
struct reading {
	uint64_t cycles;
	uint32_t counts;
};

/* An emulator can be held up at any instruction, so this keeps the quickest of several. */
static struct reading read_both(void)
{
	struct reading best = { 0 };
	uint64_t least = UINT64_MAX;

	for (int i = 0; i < TRIES; i++) {
		uint64_t before = clock_cycles();
		uint32_t counts = pit_stopwatch_read();
		uint64_t taken = clock_cycles() - before;

		if (taken < least) {
			least = taken;
			best = (struct reading){ before + taken / 2, counts };
		}
	}
	return best;
}

/* Returns false if the machine was held up for so long that the stopwatch ran out. */
static bool measure_rate(void)
{
	pit_stopwatch_start();

	struct reading start = read_both();
	while (pit_stopwatch_read() - start.counts < MEASURED_COUNTS)
		for (volatile int spin = 0; spin < 1000; spin++)
			continue; /* ports are slow where instructions are counted as time */

	struct reading end = read_both();
	if (pit_stopwatch_ran_out())
		return false;

	uint64_t ns = (end.counts - start.counts) * NS_PER_SECOND / PIT_HZ;
	ns_per_cycle = (ns << FRACTION_BITS) / (end.cycles - start.cycles);
	return true;
}

void clock_init(void)
{
	while (!measure_rate())
		continue;
	boot_date_ns = rtc_date() * NS_PER_SECOND;
	boot_cycles = clock_cycles();
}

uint64_t clock_cycles_to_ns(uint64_t cycles)
{
	uint64_t high = (cycles >> 32) * ns_per_cycle;
	uint64_t low = (uint64_t)(uint32_t)cycles * ns_per_cycle;

	return (high << (32 - FRACTION_BITS)) + (low >> FRACTION_BITS);
}

uint64_t clock_ns(void)
{
	return clock_cycles_to_ns(clock_cycles() - boot_cycles);
}

uint64_t clock_date_ns(void)
{
	return boot_date_ns + clock_ns();
}

void clock_set_date(uint64_t ns)
{
	boot_date_ns = ns - clock_ns();
}

void clock_delay(uint64_t ns)
{
	for (uint64_t end = clock_ns() + ns; clock_ns() < end;)
		continue;
}
