/*
 * Tables that the linker gathers. A file adds a row beside the code that the row describes, so a
 * new setting, policy or system call needs no list to be kept elsewhere. The rows lie in a section
 * named table_NAME, whose ends the linker marks. This works on the host too.
 */
#pragma once

/* Adds a pointer to the variable `row` to a table. */
#define TABLE_ADD(table, row)                                                                      \
	static const void *const table##_##row __attribute__((used, section("table_" #table))) =   \
		&row

/* Names the rows of a table, before table_for_each is used on it. */
#define TABLE_DECLARE(table, type)                                                                 \
	extern type *const __start_table_##table[], *const __stop_table_##table[]

/* Declares `row` and points it at each row in turn. */
#define table_for_each(row, table)                                                                 \
	for (__typeof__(**__start_table_##table) *const *row##_at = __start_table_##table, *row;   \
	     row##_at < __stop_table_##table && (row = *row##_at); row##_at++)

static inline const void *table_pick(const void *const *rows, const void *const *end,
				     const void *first, unsigned index)
{
	for (; index > 0 && rows < end; rows++)
		if (*rows != first && --index == 0)
			return *rows;
	return index == 0 ? first : (const void *)0;
}

/* The rows by number, for a setting: `first`, the default, is number 0. NULL past the last. */
#define table_row(table, first, index)                                                             \
	((__typeof__(first))table_pick((const void *const *)__start_table_##table,                 \
				       (const void *const *)__stop_table_##table, first, index))
