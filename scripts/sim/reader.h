/*
 * Reads references, in whatever form people have them, as a stream. The first line of data decides
 * the form: a reference string, a course trace, the output of valgrind's lackey, or a recording.
 */
#pragma once

#include <stdio.h>

#include "lib/types.h"

#define REFERENCES_MAX 2000000000u

enum page_naming {
	PAGES_NUMBERED,
	PAGES_LETTERED, /* `page` is the letter */
	PAGES_PREFIXED, /* P1, P2: the letter is in `space` */
	PAGES_HEX,
	PAGES_RECORDED, /* in hex too, and `space` is the process */
};

struct reference {
	uint64_t address; /* as written; the same as `page` where there is no page size */
	uint64_t page;
	uint32_t space; /* pages of one number differ if this does */
	enum page_naming naming;
	bool write;
};

struct reading {
	/* From the caller. */
	uint64_t page_size; /* 0: a string holds page numbers, and a trace has pages of 4 KiB */
	unsigned base;      /* 10 or 16; 0 to go by the look of the numbers */
	void (*take)(void *context, const struct reference *reference);
	void *context;

	/* From the reader. */
	uint32_t count;
	uint64_t title_lines; /* passed over before the data */
	char error[320];
};

/* Hands each reference to `take`. Returns false, with the line, column and cause in `error`. */
bool read_references(FILE *file, struct reading *reading);

/* The page's name, as a table shows it. */
void reference_label(const struct reference *reference, char *text, size_t size);
