/*
 * Under commit=strict a call may fail, but nobody is killed: whatever takes RAM or swap away checks
 * what has been promised, whichever comes first. For 16 MiB of RAM and 4 MiB of swap.
 */
#include "promises.h"

CASE(locks_leave_what_was_promised)
{
	in_either_order(take_locks);
}

static void take_locks_and_pipes(void)
{
	take_locks();
	take_pipes();
}

CASE(locks_and_pipes_together_leave_what_was_promised)
{
	in_either_order(take_locks_and_pipes);
}

CASE(swap_that_was_promised_cannot_be_taken_away)
{
	JOIN(SPAWN(commit_all(); CHECK_ERRNO(swapoff(SWAP_DISK), ENOMEM); use_all()));
	CHECK_EQ(swapoff(SWAP_DISK), 0);
	JOIN(SPAWN(commit_all(); use_all()));
	CHECK_EQ(swapon(SWAP_DISK, 0), 0);
}
