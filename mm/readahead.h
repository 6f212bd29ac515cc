/*
 * Prepaging: reading pages before they are asked for. Their entries are parked, so that the first
 * touch is a fault without I/O, which tells that the guess was right. Most of these may sleep.
 */
#pragma once

#include "mm/stream.h"

struct object;
struct page;
struct region;
struct space;

/* Why a page was read before anyone asked. */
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

/* The setting: false under fetch=demand. */
extern uint32_t prepaging;

/* Hears of a fault whose page is held, and `missed` if that had to be read. Makes its guesses. */
void readahead_observe(struct space *space, const struct region *region, uaddr_t address,
		       bool missed);

/* The same for read(), which has no entries. */
void readahead_file(struct object *object, uint32_t index, bool missed);

/* A page, perhaps a guess, has been touched or else evicted. Does not sleep. */
void readahead_judge(struct page *page, bool touched);

/*
 * Submits the read of one page, if it is on a disk and not in memory; disk_start is the caller's.
 * Returns false for want of a frame.
 */
bool readahead_fetch(struct space *space, const struct region *region, uaddr_t address);

/* Starts reading what is not in memory, as far as there is room. */
void readahead_range(struct space *space, uaddr_t start, uaddr_t end);
