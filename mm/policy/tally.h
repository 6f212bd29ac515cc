/*
 * The account of a run in which every reference is seen. The simulator and exact mode both print it
 * as these lines, from which `twohand sim` draws its tables:
 *
 *	step PAGE WRITE FAULT WRITES_SO_FAR CHOSEN PAGE:FLAGS:VALUE...   after one reference
 *	total LIMIT REFERENCES FAULTS FAULTS_WHEN_FULL WRITES FRAMES_HELD
 *
 * The flags are u (used), d (dirty), m (marked), h (the hand) and f (the front hand).
 */
#pragma once

#include "mm/policy/set.h"

#define TALLY_PAGES 128 /* a step with more in its pool says "too-many" in their place */
#define TALLY_LINE  (64 + 24 * TALLY_PAGES)

struct tally {
	uint32_t limit; /* the frames that the process may have */
	uint32_t references, faults, writes;
	uint32_t faults_when_full; /* after the frames first filled */
	uint64_t frames_held;      /* summed over the references */
	bool filled;
};

/* After each reference. Whoever sees the writes counts those. */
static inline void tally_add(struct tally *tally, const struct pool *pool, bool fault)
{
	tally->references++;
	tally->faults += fault;
	tally->faults_when_full += fault && tally->filled;
	tally->frames_held += pool->count;
	tally->filled |= pool->count == tally->limit;
}

/* These store one line, and return its length. */
size_t tally_show_step(char line[TALLY_LINE], const struct tally *tally, struct resident_set *set,
		       uint32_t number, bool write, bool fault);
size_t tally_show_total(char line[TALLY_LINE], const struct tally *tally);
