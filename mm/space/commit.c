/*
 * The commit limit. By default the kernel promises any amount, in the hope that most will never be
 * touched, and kills a process if the hope fails. In strict mode, as on Windows, it promises only
 * what RAM and swap can hold, so a program learns of a shortage from a call that fails.
 * Whatever would leave less of either to keep those promises with must ask here too.
 */
#include "mm/space/commit.h"

#include "lib/setting.h"
#include "mm/frame.h"
#include "mm/swap/swap.h"

static uint32_t commit_strict;
SETTING(commit_strict, "commit",
	"Whether writable memory must fit into RAM and swap when it is mapped.",
	.words = WORDS("optimistic", "strict"));

/* The rest of RAM is for the kernel, page tables and the pages of files. */
static uint32_t commit_percent = 50;
SETTING(commit_percent, "commit_percent",
	"The share of RAM that commit=strict may promise, beside swap.", .min = 0, .max = 100);

uint64_t committed_pages;
uint32_t committed_table_frames;

static int32_t share_of_ram(void)
{
	return (int32_t)(frames_total * commit_percent / 100);
}

static uint32_t limit_beside(uint32_t table_frames)
{
	int32_t unwired = wired_room(FOR_BULK) - (int32_t)table_frames;

	return MAX((int32_t)swap_lasting_slots() + MIN(share_of_ram(), unwired), 0);
}

uint32_t commit_limit(void)
{
	return limit_beside(committed_table_frames);
}

bool commit_allows_mapping(uint32_t pages, uint32_t table_frames)
{
	return !commit_strict ||
	       committed_pages + pages <= limit_beside(committed_table_frames + table_frames);
}

/* The frames that it takes to keep the promises, once swap is full. */
static int64_t frames_promised(void)
{
	if (!commit_strict)
		return 0;

	int64_t beyond_swap = (int64_t)committed_pages - swap_lasting_slots();
	return MAX(MIN(beyond_swap, share_of_ram()) + committed_table_frames, 0);
}

bool commit_allows_wiring(uint32_t frames, uint32_t generation)
{
	return frames + frames_promised() <= wired_room(generation);
}
