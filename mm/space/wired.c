/*
 * Processes, pipes, locked pages and the rest each have a limit, but together those come to more
 * than all of RAM. So they also share this one, which always leaves frames to page in:
 *
 *   | wired | room | kept for older generations | to page in | free |
 */
#include "mm/space/wired.h"

#include "mm/frame.h"
#include "mm/pagetable.h"

#define TO_PAGE_IN     MIN(frames_total / 8, MIB / PAGE_SIZE)
#define PER_GENERATION 56 /* enough for a pipeline of three */
#define COMMANDS       2  /* their generation: init starts the shell, and that starts them */

uint32_t pledged_frames;

int32_t wired_room(uint32_t generation)
{
	uint32_t pageable =
		pages_in_state[PAGE_IN_USE] + frames_supply() + tables_in_memory * FRAMES_PER_TABLE;
	uint32_t for_elders = (MAX(generation, COMMANDS) - COMMANDS) * PER_GENERATION;

	return (int32_t)(pageable - pledged_frames - for_elders - TO_PAGE_IN - frames_target());
}
