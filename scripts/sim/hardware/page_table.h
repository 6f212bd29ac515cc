/*
 * The kinds of page table. translate.c decides which page lies in which frame, and tells each kind;
 * a kind keeps its own structure, and finds the frame in it as the hardware would.
 */
#pragma once

#include "scripts/sim/hardware/parameter.h"
#include "scripts/sim/hardware/row.h"

struct geometry {
	uint64_t page_size, entry_size;
	uint64_t last_page; /* the highest number that an address can hold */
	uint32_t frames;
};

/* A page of some process. Pages are also numbered from 0 in the order of their first use. */
struct virtual_page {
	uint32_t process, number;
	uint64_t page;
};

struct page_table {
	const char *name;

	/* Reads any parameters of its own. */
	void (*init)(char **words, const struct geometry *geometry);

	/* The page has come into the frame, or left it. */
	void (*map)(const struct virtual_page *page, uint32_t frame);
	void (*unmap)(const struct virtual_page *page, uint32_t frame);

	/* Returns the frame, or NONE for a fault. Reports each entry that it reads to walk_read. */
	uint32_t (*walk)(const struct virtual_page *page);

	/* Prints a row "table" with its name, its size in entries and its own figures. */
	void (*report)(uint32_t processes);
};

TABLE_DECLARE(page_tables, const struct page_table);

#define PAGE_TABLE(id, ...)                                                                        \
	static const struct page_table id##_table = { __VA_ARGS__ };                               \
	TABLE_ADD(page_tables, id##_table)

/* Entry `index` of `table` has been read. It held a `kind` of `value`, or for NONE nothing. */
void walk_read(const char *table, uint64_t index, const char *kind, uint32_t value);

/* The entries of a table that is indexed by page, of which only those ever used are stored. */
struct entries {
	uint32_t *frames; /* by the page's number: the frame plus one, or 0 */
	size_t capacity;
};

static inline void entries_set(struct entries *entries, uint32_t number, uint32_t frame)
{
	GROW(entries->frames, entries->capacity, number);
	entries->frames[number] = frame + 1;
}

static inline uint32_t entries_get(const struct entries *entries, uint32_t number)
{
	return number < entries->capacity ? entries->frames[number] - 1 : NONE;
}
