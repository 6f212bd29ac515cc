/*
 * Memory that checks itself, for the programs that thrash. Each page holds a seal made of its
 * owner, its number and its version, and every visit compares it with what was last written. If
 * the kernel loses a page, or brings back an old or a foreign one, the program says so and fails.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	PAGE_BYTES = 4096,
	PAGE_WORDS = PAGE_BYTES / sizeof(uint32_t),
	PAGES_PER_MIB = 256,
	ARENA_MAX_MIB = 2000,
	SEAL_STRIDE = 8, /* words from one copy of the seal to the next */
};

struct arena {
	volatile uint32_t (*page)[PAGE_WORDS];
	uint8_t *version; /* of each page; 0 until its first visit */
	uint32_t pages;
	uint32_t owner;
};

/* Returns zeroed pages that have no frames yet. `sharing` is MAP_PRIVATE or MAP_SHARED. */
void *arena_map(size_t bytes, int sharing);

struct arena arena_create(uint32_t mib);

/* Checks a page, and gives it a new version if `write` is set or this is its first visit. */
void arena_visit(struct arena *arena, uint32_t page, bool write);

/* A number below `limit`, from a sequence that is the same in every run. */
uint32_t draw_below(uint32_t limit);

/* One visit in four writes. */
bool draw_write(void);
