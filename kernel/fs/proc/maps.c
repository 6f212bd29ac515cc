/* /proc/PID/maps lists the regions, and smaps adds what is in each and who shares it. */
#include "kernel/fs/proc/proc.h"
#include "mm/pagetable.h"
#include "mm/swap/swap.h"

#define NAME_COLUMN 49

/* In pages. A page is shared if more than one entry leads to it. */
struct census {
	uint32_t resident, anonymous, referenced, locked, swapped;
	uint32_t by_sharing[2][2]; /* [shared][dirty] */
	uint32_t proportional;     /* bytes, with each page divided among its sharers */
};

static void count_page(struct census *census, pte_t own, const struct page *page)
{
	uint32_t sharers = 0;
	bool dirty = page->dirty;

	mapping_for_each (entry, page) {
		sharers++;
		dirty |= (*entry & PTE_DIRTY) != 0;
	}
	census->resident++;
	census->anonymous += page_is_anonymous(page);
	census->referenced += page->used || own & PTE_ACCESSED;
	census->locked += (own & PTE_LOCKED) != 0;
	census->by_sharing[sharers > 1][dirty]++;
	census->proportional += PAGE_SIZE / MAX(sharers, 1);
}

static struct census take_census(const struct space *space, const struct region *region)
{
	struct census census = { 0 };

	entry_for_each (entry, space, region->start, region->end) {
		if (entry_is_present(*entry))
			count_page(&census, *entry, entry_page(*entry));
		census.swapped += entry_slot(*entry) != 0;
	}
	return census;
}

uint32_t proc_backed_pages(struct space *space)
{
	uint32_t pages = 0;

	if (space)
		entry_for_each (entry, space, USER_START, USER_END)
			pages += entry_is_present(*entry) && !page_is_anonymous(entry_page(*entry));
	return pages;
}

static const char *anonymous_name(const struct space *space, const struct region *region)
{
	if (region->object)
		return "/dev/zero (deleted)"; /* as Linux calls shared memory */
	if (region->stack)
		return "[stack]";
	return region->start < space->heap_end && region->end > space->heap_start ? "[heap]" : "";
}

/* Finding a file's path may sleep, so the space and the region may be gone afterwards. */
static void print_region(struct proc_text *text, const struct space *space,
			 const struct region *region)
{
	struct inode *file = region->object ? inode_of(region->object) : NULL;
	const char *name = anonymous_name(space, region);
	uint32_t line_start = text->length;

	proc_print(text, "%08x-%08x %c%c%c%c %08llx %02x:%02x %u ", region->start, region->end,
		   region->access & ACCESS_READ ? 'r' : '-',
		   region->access & ACCESS_WRITE ? 'w' : '-',
		   region->access & ACCESS_EXECUTE ? 'x' : '-', region->shared ? 's' : 'p',
		   region->object ? (uint64_t)region->first_index * PAGE_SIZE : 0,
		   file ? file->volume >> 8 : 0, file ? file->volume & 0xFF : 0,
		   file ? file->number : 0);
	if (*name && text->length - line_start < NAME_COLUMN)
		proc_print(text, "%*s", (int)(NAME_COLUMN - (text->length - line_start)), "");
	if (file)
		proc_print_path(text, inode_get(file));
	proc_print(text, "%s\n", file ? "" : name);
	inode_put(file);
}

/* Returns the region at the cursor and moves past it, or NULL after the last. */
static const struct region *next_region(struct proc_text *text)
{
	struct space *space = text->process->job.space;
	const struct region *region = space ? region_from(space, text->cursor) : NULL;

	if (region)
		proc_continue(text, region->end);
	return region;
}

PROC_PROCESS_FILE(maps)
{
	const struct region *region = next_region(text);

	if (region)
		print_region(text, text->process->job.space, region);
}

PROC_PROCESS_FILE(smaps)
{
	const struct region *region = next_region(text);

	if (!region)
		return;

	uint32_t size = region_size(region) / PAGE_SIZE;
	struct census census = take_census(text->process->job.space, region);

	print_region(text, text->process->job.space, region);
	proc_print_pages(text, "Size:", size);
	proc_print_pages(text, "Rss:", census.resident);
	proc_print(text, "%-16s%8u kB\n", "Pss:", census.proportional / KIB);
	proc_print_pages(text, "Shared_Clean:", census.by_sharing[true][false]);
	proc_print_pages(text, "Shared_Dirty:", census.by_sharing[true][true]);
	proc_print_pages(text, "Private_Clean:", census.by_sharing[false][false]);
	proc_print_pages(text, "Private_Dirty:", census.by_sharing[false][true]);
	proc_print_pages(text, "Referenced:", census.referenced);
	proc_print_pages(text, "Anonymous:", census.anonymous);
	proc_print_pages(text, "Swap:", census.swapped);
	proc_print_pages(text, "Locked:", census.locked);
}
