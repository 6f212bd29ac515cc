/* Page tables that swap cannot give back. test_disk_errors.py runs it on a disk with bad sectors.
 */
#include "lost_tables.h"

static void lose_at_exit(void)
{
	JOIN(SPAWN(only_a_region_in_swap()));
}

static void lose_in_munmap(void)
{
	CHECK_KILLED(SIGKILL, char *memory = only_a_region_in_swap();
		     for (size_t i = 0; i < TABLES; i++) munmap(page_in_table(memory, i), PAGE));
}

/* Each bystander has a few tables in swap. It finds its data right, or is told by a signal. */
static void lose_beside_others(void)
{
	pid_t others[12];
	int unharmed = 0;

	for (int i = 0; i < 12; i++) {
		others[i] = SPAWN(char *memory = sparse_region(4); raise(SIGSTOP);
				  check_region(memory, 4));
		CHECK_EQ(waitpid(others[i], NULL, WUNTRACED), others[i]);
	}
	lose_at_exit();
	lose_at_exit(); /* it would take any slot that was freed wrongly */
	for (int i = 0; i < 12; i++) {
		kill(others[i], SIGCONT);

		int status = status_of(others[i]);
		CHECK(status == 0 || status == 128 + SIGBUS || status == 128 + SIGKILL);
		unharmed += status == 0;
	}
	CHECK(unharmed > 0);
}

CASE(at_exit)
{
	check_that_swap_comes_free(lose_at_exit);
}

CASE(in_munmap)
{
	check_that_swap_comes_free(lose_in_munmap);
}

CASE(beside_others)
{
	check_that_swap_comes_free(lose_beside_others);
}
