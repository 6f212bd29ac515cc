/*
 * What the stress program believes that its memory and its file hold. Each page is a few cells, and
 * a cell's tag stands for every byte in it, so the model is exact and yet small. fork copies the
 * model along with the memory that it describes.
 */
#pragma once

#include "stress_process.h"

#include <setjmp.h>

enum {
	CELLS = MOST_WORKERS,
	CELL = PAGE / CELLS,
	CELL_WORDS = CELL / sizeof(uint32_t),
	LONGEST_RANGE = 24
};

enum backing {
	UNMAPPED,
	ANONYMOUS,
	FILE_SHARED,
	FILE_PRIVATE, /* not written yet, so it shows the file */
	FILE_COPIED,  /* a private page of the file that has been written */
};

struct contents {
	uint32_t tags[CELLS];
};

struct page_model {
	enum backing backing;
	int rights;
	size_t file_page;
	struct contents own; /* unless it shows the file */
};

struct range {
	size_t first, count;
};

static struct {
	char *base;
	size_t pages;
	struct page_model *models;
} arena;

static struct {
	int fd; /* -1 in a worker's descendants, which leave the file to the worker */
	size_t pages;
	struct contents *contents;
} file;

/* An operation does something at random, checks the result, and brings the model up to date. */
struct operation {
	const char *name;
	uint32_t weight;
	void (*run)(void);
};

enum {
	MOST_OPERATIONS = 64
};
static struct operation operations[MOST_OPERATIONS];
static size_t operation_count;

/* Defines an operation, which is drawn in proportion to its weight. */
#define OPERATION(name, weight)                                                                    \
	static void operation_##name(void);                                                        \
	__attribute__((constructor)) static void register_##name(void)                             \
	{                                                                                          \
		CHECK(operation_count < MOST_OPERATIONS);                                          \
		operations[operation_count++] =                                                    \
			(struct operation){ #name, weight, operation_##name };                     \
	}                                                                                          \
	static void operation_##name(void)

/* Half of all draws fall in a small hot part, so that some pages are used again while resident. */
static size_t draw_page(void)
{
	enum {
		HOT_FRACTION = 32
	};

	return draw(draw(2) ? arena.pages : arena.pages / HOT_FRACTION);
}

static struct range draw_range(void)
{
	struct range range = { draw_page(), 1 + draw(LONGEST_RANGE) };

	if (range.first + range.count > arena.pages)
		range.count = arena.pages - range.first;
	return range;
}

#define page_for_each(page, range)                                                                 \
	for (size_t page = (range).first; page < (range).first + (range).count; page++)

static char *address_of(size_t page)
{
	return arena.base + page * PAGE;
}

static bool shows_file(const struct page_model *model)
{
	return model->backing == FILE_SHARED || model->backing == FILE_PRIVATE;
}

static bool allows(size_t page, int rights)
{
	return arena.models[page].backing != UNMAPPED && (arena.models[page].rights & rights);
}

static struct contents *contents_of(size_t page)
{
	struct page_model *model = &arena.models[page];

	return shows_file(model) ? &file.contents[model->file_page] : &model->own;
}

/* The contents that a write to the page changes. A private page of the file becomes a copy. */
static struct contents *contents_to_change(size_t page)
{
	struct page_model *model = &arena.models[page];

	if (model->backing == FILE_PRIVATE) {
		model->own = *contents_of(page);
		model->backing = FILE_COPIED;
	}
	return contents_of(page);
}

/* Writes new bytes to the cell, and returns their tag. */
static uint32_t cell_write(char *cell)
{
	uint32_t tag = draw(UINT32_MAX);

	bytes_write(cell, CELL, tag);
	return tag;
}

static void cell_check(const char *cell, uint32_t tag)
{
	bytes_check(cell, CELL, tag);
}

static sigjmp_buf after_refusal;
static char *volatile refusal_expected;

static void on_sigsegv(int number, siginfo_t *info, void *context)
{
	(void)number;
	(void)context;
	if (!refusal_expected || info->si_addr != refusal_expected)
		FAIL("SIGSEGV at %p", info->si_addr);
	refusal_expected = NULL;
	siglongjmp(after_refusal, 1);
}

static void check_refused(size_t page, bool write)
{
	if (sigsetjmp(after_refusal, true))
		return;
	volatile char *byte = refusal_expected = address_of(page);
	if (write)
		*byte = 0;
	else
		(void)*byte;
	FAIL("%s %p was allowed", write ? "writing" : "reading", byte);
}

/* Checks every byte of the page, or that reading it is refused. */
static void page_check(size_t page)
{
	if (!allows(page, PROT_READ)) {
		check_refused(page, false);
		return;
	}
	for (size_t cell = 0; cell < CELLS; cell++)
		cell_check(address_of(page) + cell * CELL, contents_of(page)->tags[cell]);
}

/* Checks one word, if the page may be read. That takes the same fault, in far less time. */
static void page_glance(size_t page)
{
	size_t cell = draw(CELLS);

	if (allows(page, PROT_READ))
		word_check(address_of(page) + cell * CELL, draw(CELL_WORDS),
			   contents_of(page)->tags[cell]);
}

/* Changes one cell of the page, or checks that writing it is refused. */
static void page_write(size_t page, size_t cell)
{
	if (allows(page, PROT_WRITE))
		contents_to_change(page)->tags[cell] = cell_write(address_of(page) + cell * CELL);
	else
		check_refused(page, true);
}

static void range_map(struct range range, enum backing backing, size_t file_page)
{
	int flags = MAP_FIXED | (backing == FILE_SHARED ? MAP_SHARED : MAP_PRIVATE);
	char *address = address_of(range.first);
	size_t bytes = range.count * PAGE;

	if (backing == ANONYMOUS)
		CALL(mmap(address, bytes, READ_WRITE, flags | MAP_ANONYMOUS, -1, 0));
	else
		CALL(mmap(address, bytes, READ_WRITE, flags, file.fd, file_page * PAGE));
	page_for_each (page, range)
		arena.models[page] =
			(struct page_model){ backing, READ_WRITE, file_page++, { { 0 } } };
}

static void range_unmap(struct range range)
{
	CALL(munmap(address_of(range.first), range.count * PAGE));
	page_for_each (page, range)
		arena.models[page].backing = UNMAPPED;
}

static void range_protect(struct range range, int rights)
{
	CALL(mprotect(address_of(range.first), range.count * PAGE, rights));
	page_for_each (page, range)
		arena.models[page].rights = rights;
}

/* Draws a range, and fills any holes in it. */
static struct range draw_mapped_range(void)
{
	struct range range = draw_range();

	page_for_each (page, range)
		if (arena.models[page].backing == UNMAPPED)
			range_map((struct range){ page, 1 }, ANONYMOUS, 0);
	return range;
}
