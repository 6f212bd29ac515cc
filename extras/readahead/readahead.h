/*
 * Prepaging: reading pages before they are asked for. Their entries are parked, so that the first
 * touch is a fault without I/O, which tells that the guess was right.
 */
#pragma once

#include "extras/readahead/stream.h"
#include "mm/space/space.h"

/* Why a page was read before anyone asked: its fetch_note. */
enum guess {
	GUESS_NONE,
	GUESS_AHEAD,  /* of a stream */
	GUESS_AROUND, /* any other fault */
};

/* How far one kind of guess is trusted. */
struct guess_window {
	uint32_t halvings; /* of its greatest size */
	int32_t score;     /* of its guesses, since it last changed */
};

/* All zero is a valid start. */
struct readahead {
	struct streams streams;
	struct guess_window ahead, around;
};

static inline struct readahead *readahead_of(const struct space *space)
{
	return space->fetch_note;
}
