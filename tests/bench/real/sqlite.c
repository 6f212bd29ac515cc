/* A front end for Debian's libsqlite3.a: runs each argument as SQL, and prints the rows. */
#include <sqlite3.h>
#include <stdio.h>

static int print_row(void *unused, int columns, char **values, char **names)
{
	(void)unused;
	(void)names;
	for (int i = 0; i < columns; i++)
		printf("%s%c", values[i] ? values[i] : "", i + 1 < columns ? '|' : '\n');
	return 0;
}

int main(int argc, char **argv)
{
	sqlite3 *database;

	if (argc < 3) {
		fputs("usage: sqlite DATABASE SQL...\n", stderr);
		return 2;
	}
	int result = sqlite3_open(argv[1], &database);
	for (int i = 2; i < argc && result == SQLITE_OK; i++)
		result = sqlite3_exec(database, argv[i], print_row, NULL, NULL);
	if (result != SQLITE_OK)
		fprintf(stderr, "sqlite: %s\n", sqlite3_errmsg(database));
	return sqlite3_close(database) != SQLITE_OK || result != SQLITE_OK;
}
