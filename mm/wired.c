/*
 * Processes, pipes, locked pages and the rest each have a limit, but together those come to more
 * than all of RAM. So they also share this one, which always leaves frames to page in:
 *
 *   | wired | room | kept for the shell's generations | to page in | free |
 */
#include "mm/wired.h"

#include "mm/frame.h"
#include "mm/pagetable.h"

#define TO_PAGE_IN     MIN(frames_total / 8, MIB / PAGE_SIZE)
#define PER_GENERATION MIN(frames_total / 32, 64)

uint32_t pledged_frames;

int32_t wired_room(uint32_t generation)
{
	uint32_t pageable =
		pages_in_state[PAGE_IN_USE] + frames_supply() + tables_in_memory * FRAMES_PER_TABLE;
	uint32_t kept = generation * PER_GENERATION + TO_PAGE_IN + frames_target();

	return (int32_t)(pageable - pledged_frames - kept);
}
