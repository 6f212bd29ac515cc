/*
 * The commit limit. By default the kernel promises any amount, in the hope that most will never be
 * touched, and kills a process if the hope fails. In strict mode, as on Windows, it promises only
 * what RAM and swap can hold, so a program learns of a shortage from a call that fails.
 */
#include "mm/commit.h"

#include "kernel/lib/setting.h"
#include "mm/frame.h"
#include "mm/swap.h"

static uint32_t commit_strict;
SETTING(commit_strict, "commit",
	"Whether writable memory must fit into RAM and swap when it is mapped.",
	.words = WORDS("optimistic", "strict"));

/* The rest of RAM is for the kernel, page tables and the pages of files. */
static uint32_t commit_percent = 50;
SETTING(commit_percent, "commit_percent",
	"The share of RAM that commit=strict may promise, beside swap.", .min = 0, .max = 100);

uint64_t committed_pages;

uint32_t commit_limit(void)
{
	return frames_total * commit_percent / 100 + swap_total_slots;
}

bool commit_allows(uint32_t pages)
{
	return !commit_strict || committed_pages + pages <= commit_limit();
}
