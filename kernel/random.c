/* SplitMix64 (Steele, Lea and Flood, 2014), stirred with the time of each request. */
#include "kernel/random.h"

#include "lib/clock.h"
#include "lib/string.h"

static uint64_t state;

static uint64_t next_word(void)
{
	state += 0x9E3779B97F4A7C15;

	uint64_t word = (state ^ state >> 30) * 0xBF58476D1CE4E5B9;
	word = (word ^ word >> 27) * 0x94D049BB133111EB;
	return word ^ word >> 31;
}

void random_fill(void *buffer, size_t size)
{
	state = next_word() ^ clock_date_ns();
	for (size_t at = 0; at < size; at += sizeof state) {
		uint64_t word = next_word();
		memcpy((char *)buffer + at, &word, MIN(sizeof word, size - at));
	}
}
