/* What the stress program does to its own memory and file. */
#pragma once

#include "stress_model.h"

OPERATION(read_page, 250)
{
	page_check(draw_page());
}

/* Checking comes second, so that it is the write that takes the fault. */
OPERATION(write_page, 250)
{
	size_t page = draw_page();

	page_write(page, draw(CELLS));
	page_check(page);
}

OPERATION(scan, 40)
{
	struct range range = draw_mapped_range();
	bool backward = draw(2), write = draw(2);

	for (size_t i = 0; i < range.count; i++) {
		size_t page = range.first + (backward ? range.count - 1 - i : i);
		page_check(page);
		if (write)
			page_write(page, draw(CELLS));
	}
}

/* Long enough for the kernel to read ahead, and to free behind. */
OPERATION(sweep, 4)
{
	size_t first = draw_page(), pages = draw(arena.pages / 4);

	for (size_t i = 0; i < pages; i++)
		page_glance((first + i) % arena.pages);
}

/* The pages stay in memory, unless the scanner is quicker, and each touch must find its own. */
OPERATION(park_and_reclaim, 80)
{
	enum {
		MOST_TIMES = 16
	};
	struct range range = draw_mapped_range();

	for (uint32_t times = 1 + draw(MOST_TIMES); times > 0; times--) {
		range_protect(range, PROT_NONE);
		range_protect(range, READ_WRITE);
		page_for_each (page, range)
			page_glance(page);
	}
}

OPERATION(map_anonymous, 10)
{
	struct range range = draw_range();

	range_map(range, ANONYMOUS, 0);
	page_for_each (page, range)
		if (draw(8))
			page_write(page, draw(CELLS));
}

/* Pages that are only read may all be one frame. A store to one must not show in the others. */
OPERATION(read_zeroes, 20)
{
	struct range range = draw_range();

	range_map(range, ANONYMOUS, 0);
	page_for_each (page, range)
		page_glance(page);
	page_write(range.first + draw(range.count), draw(CELLS));
	page_check(range.first + draw(range.count));
}

OPERATION(map_file, 8)
{
	struct range range = draw_range();

	if (file.fd >= 0)
		range_map(range, draw(2) ? FILE_SHARED : FILE_PRIVATE,
			  draw(file.pages - range.count));
}

OPERATION(unmap, 3)
{
	range_unmap(draw_range());
}

OPERATION(protect, 20)
{
	static const int choices[] = { PROT_NONE, PROT_READ, READ_WRITE, READ_WRITE, READ_WRITE };
	int rights = choices[draw(sizeof choices / sizeof *choices)];

	range_protect(draw_mapped_range(), rights);
}

/* Moves a range, which may span regions only if the kernel has merged them, and may grow it. */
OPERATION(remap, 10)
{
	struct range from = draw_mapped_range(), to = draw_range();
	struct page_model *models = arena.models;

	if (from.first < to.first + to.count && to.first < from.first + from.count)
		return;
	range_unmap(to);
	if (from.count > to.count)
		from.count = to.count;
	for (;;) {
		if (models[from.first].backing != ANONYMOUS)
			to.count = from.count;
		if (mremap(address_of(from.first), from.count * PAGE, to.count * PAGE,
			   MREMAP_MAYMOVE | MREMAP_FIXED, address_of(to.first)) != MAP_FAILED)
			break;
		if (errno == EFAULT && from.count > 1)
			from.count /= 2;
		else
			call_failed("mremap");
	}
	page_for_each (page, to)
		models[page] =
			(struct page_model){ ANONYMOUS, models[from.first].rights, 0, { { 0 } } };
	memcpy(&models[to.first], &models[from.first], from.count * sizeof *models);
	page_for_each (page, from)
		models[page].backing = UNMAPPED;
}

OPERATION(advise, 20)
{
	static const int choices[] = { MADV_PAGEOUT,    MADV_PAGEOUT, MADV_WILLNEED,
				       MADV_SEQUENTIAL, MADV_RANDOM,  MADV_NORMAL };
	int advice = choices[draw(sizeof choices / sizeof *choices)];
	struct range range = draw_mapped_range();

	CALL(madvise(address_of(range.first), range.count * PAGE, advice));
}

OPERATION(discard, 3)
{
	struct range range = draw_mapped_range();

	if (file.fd < 0)
		return;
	CALL(madvise(address_of(range.first), range.count * PAGE, MADV_DONTNEED));
	page_for_each (page, range) {
		arena.models[page].own = (struct contents){ { 0 } };
		if (arena.models[page].backing == FILE_COPIED)
			arena.models[page].backing = FILE_PRIVATE;
	}
}

OPERATION(lock, 5)
{
	size_t page = draw_page();

	if (!allows(page, PROT_WRITE))
		return;
	if (mlock(address_of(page), PAGE) < 0) {
		call_failed("mlock");
		return;
	}
	page_write(page, draw(CELLS));
	page_check(draw_page());
	CHECK_EQ(resident_pages(address_of(page), 1), 1);
	CALL(munlock(address_of(page), PAGE));
}

/* A transfer between the file and memory: a page's worth of cells, which may straddle two pages. */
struct transfer {
	size_t memory_cell, file_cell;
};

/* Returns false if the memory lacks the rights, or shows the part of the file in question. */
static bool draw_transfer(struct transfer *transfer, int rights)
{
	struct range memory = { draw_page(), 2 };
	size_t file_page = draw(file.pages - 1);

	if (file.fd < 0 || memory.first + memory.count > arena.pages)
		return false;
	page_for_each (page, memory) {
		const struct page_model *model = &arena.models[page];
		if (!allows(page, rights) ||
		    (shows_file(model) && model->file_page - file_page < 2))
			return false;
	}
	transfer->memory_cell = memory.first * CELLS + draw(CELLS);
	transfer->file_cell = file_page * CELLS + draw(CELLS);
	return true;
}

static uint32_t *file_tag(size_t cell)
{
	return &file.contents[cell / CELLS].tags[cell % CELLS];
}

OPERATION(read_file, 40)
{
	struct transfer at;

	if (!draw_transfer(&at, PROT_WRITE))
		return;
	TRANSFER(pread(file.fd, arena.base + at.memory_cell * CELL, PAGE, at.file_cell * CELL));
	for (size_t i = 0, cell = at.memory_cell; i < CELLS; i++, cell++)
		contents_to_change(cell / CELLS)->tags[cell % CELLS] = *file_tag(at.file_cell + i);
	page_check(at.memory_cell / CELLS);
}

OPERATION(write_file, 40)
{
	struct transfer at;

	if (!draw_transfer(&at, PROT_READ))
		return;
	TRANSFER(pwrite(file.fd, arena.base + at.memory_cell * CELL, PAGE, at.file_cell * CELL));
	for (size_t i = 0, cell = at.memory_cell; i < CELLS; i++, cell++)
		*file_tag(at.file_cell + i) = contents_of(cell / CELLS)->tags[cell % CELLS];
}

OPERATION(sync_file, 3)
{
	struct range range = draw_mapped_range();

	if (file.fd >= 0 && draw(4) == 0)
		CALL(fsync(file.fd));
	else
		CALL(msync(address_of(range.first), range.count * PAGE, MS_SYNC));
}

/* Cuts the file short and lets it grow again. POSIX leaves copies of the lost pages undefined. */
OPERATION(truncate_file, 2)
{
	size_t kept = file.pages * CELLS - 1 - draw(LONGEST_RANGE * CELLS);

	if (file.fd < 0)
		return;
	for (size_t page = 0; page < arena.pages; page++)
		if (arena.models[page].backing == FILE_COPIED &&
		    arena.models[page].file_page * CELLS >= kept)
			range_unmap((struct range){ page, 1 });
	CALL(ftruncate(file.fd, kept * CELL));
	CALL(ftruncate(file.fd, file.pages * PAGE));
	for (size_t cell = kept; cell < file.pages * CELLS; cell++)
		*file_tag(cell) = 0;
}
