/*
 * Text as people save it, turned into lines of ASCII. It may be UTF-8, UTF-16, UTF-32 or a Windows
 * code page, with any line ends. Each character becomes one byte, so columns stay true.
 */
#pragma once

#include <stdio.h>

#include "lib/types.h"

#define TEXT_PIECE   16384  /* a longer line comes in pieces, cut after a space or a comma */
#define TEXT_FOREIGN '\x7F' /* stands for a character that has no likeness in ASCII */
#define TEXT_BINARY  '\x01' /* and this for one that has no place in text */

struct text {
	/* The present piece. */
	char piece[TEXT_PIECE + 1];
	uint64_t line, column; /* of its first character, counted from 1 */
	bool unfinished;       /* more of the line follows */

	FILE *file;
	unsigned char ahead[4]; /* the first bytes, which show the encoding */
	size_t ahead_at, ahead_end;
	int unit; /* bytes in a code unit */
	bool big_endian, after_return;
	size_t length;         /* of the piece */
	char rest[TEXT_PIECE]; /* what was cut off it */
	size_t rest_length;
};

void text_open(struct text *text, FILE *file);

/* Moves to the next piece. Returns false at the end. */
bool text_next(struct text *text);
