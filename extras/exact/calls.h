/* Twohand's one call of its own, for exact mode (extras/exact/exact.h). Programs include this too.
 */
#pragma once

#include <stdint.h>

#define SYS_exact 500 /* past Linux's numbers */

/* STEP and END store a line of text, if `line` is not NULL, and return its length. */
enum exact_operation {
	EXACT_BEGIN, /* exact(EXACT_BEGIN, &request) */
	EXACT_STEP,  /* exact(EXACT_STEP, next_use, line), after each reference */
	EXACT_END,   /* exact(EXACT_END, 0, line) */
};

#define EXACT_LINE_SIZE 4096
#define EXACT_NAME_SIZE 32
#define EXACT_NEVER     UINT32_MAX /* as a next use; otherwise the first reference is at time 1 */

struct exact_request {
	uint32_t start, pages;
	char replace[EXACT_NAME_SIZE], resident[EXACT_NAME_SIZE];
	uint32_t frames;
	uint32_t processes, own_pages, all_pages; /* for resident=equal and proportional */
};
