/*
 * Fills a matrix and checks it, by rows or by columns. Each row is one page. By rows, a page is
 * finished before the next is begun; by columns, every element is on another page than the last.
 * The work is the same, and once the matrix exceeds memory the faults differ by the row's length.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "user/lib/arena.h"
#include "user/lib/argument.h"
#include "user/lib/stopwatch.h"

enum {
	COLUMNS = 16, /* few and wide, so that the bad order ends while you watch */
};

struct element {
	uint32_t value;
	char padding[PAGE_BYTES / COLUMNS - sizeof(uint32_t)];
};

static volatile struct element (*matrix)[COLUMNS];
static uint32_t rows;

static void fill(uint32_t row, uint32_t column)
{
	matrix[row][column].value = ~(row * COLUMNS + column);
}

static void check(uint32_t row, uint32_t column)
{
	if (matrix[row][column].value != ~(row * COLUMNS + column))
		errx(EXIT_FAILURE, "row %u, column %u came back wrong", row, column);
}

static void by_rows(void (*visit)(uint32_t row, uint32_t column))
{
	for (uint32_t row = 0; row < rows; row++)
		for (uint32_t column = 0; column < COLUMNS; column++)
			visit(row, column);
}

static void by_columns(void (*visit)(uint32_t row, uint32_t column))
{
	for (uint32_t column = 0; column < COLUMNS; column++)
		for (uint32_t row = 0; row < rows; row++)
			visit(row, column);
}

int main(int argc, char **argv)
{
	const char *order = argc > 1 ? *++argv : "";
	if (argc > 3 || (strcmp(order, "rows") != 0 && strcmp(order, "columns") != 0))
		argument_usage("matrix rows|columns [MIB]");
	rows = argument_next(&argv, "MIB", 20, ARENA_MAX_MIB) * PAGES_PER_MIB;
	matrix = arena_map(rows * sizeof *matrix, MAP_PRIVATE);
	void (*walk)(void (*)(uint32_t, uint32_t)) = strcmp(order, "rows") ? by_columns : by_rows;

	stopwatch_start();
	walk(fill);
	stopwatch_lap("pass", 1);
	walk(check);
	stopwatch_lap("pass", 2);
	return 0;
}
