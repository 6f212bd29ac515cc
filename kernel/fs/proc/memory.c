/* The files of /proc about memory as a whole. */
#include "kernel/fs/proc/proc.h"
#include "lib/event.h"
#include "mm/alloc/buddy.h"
#include "mm/alloc/slab.h"
#include "mm/entry.h"
#include "mm/measure/vm.h"
#include "mm/resident.h"
#include "mm/space/commit.h"
#include "mm/space/space.h"
#include "mm/swap/swap.h"

static uint32_t slab_pages(void)
{
	uint32_t bytes = 0;

	list_for_each (cache, &slab_caches, struct slab_cache, link)
		bytes += cache->slabs * cache->slab_size;
	return DIVIDE_UP(bytes, PAGE_SIZE);
}

PROC_FILE(meminfo)
{
	struct vm_totals vm;

	vm_count(&vm);
	uint32_t droppable = vm.file - MIN(vm.file, vm.mapped_file + vm.dirty_file);

	proc_print_pages(text, "MemTotal:", vm.total);
	proc_print_pages(text, "MemFree:", vm.free);
	proc_print_pages(text, "MemAvailable:", vm.free + droppable);
	proc_print_pages(text, "Buffers:", 0);
	proc_print_pages(text, "Cached:", vm.file + vm.shared);
	proc_print_pages(text, "SwapCached:", vm.swap_cached);
	proc_print_pages(text, "Mlocked:", vm.locked);
	proc_print_pages(text, "SwapTotal:", vm.swap_total);
	proc_print_pages(text, "SwapFree:", vm.swap_free);
	proc_print_pages(text, "Dirty:", vm.dirty_file);
	proc_print_pages(text, "Writeback:", vm.outgoing);
	proc_print_pages(text, "AnonPages:", vm.anonymous);
	proc_print_pages(text, "Mapped:", vm.mapped_file);
	proc_print_pages(text, "Shmem:", vm.shared);
	proc_print_pages(text, "Slab:", slab_pages());
	proc_print_pages(text, "SReclaimable:", 0);
	proc_print_pages(text, "PageTables:", vm.tables);
	proc_print_pages(text, "CommitLimit:", commit_limit());
	proc_print_pages(
		text, "Committed_AS:", (uint32_t)MIN(committed_pages, UINT32_MAX / KIB_PER_PAGE));
	proc_print_pages(text, "Kernel:", vm.kernel);
	proc_print_pages(text, "FreeList:", vm.free_list);
	proc_print_pages(text, "ModifiedList:", vm.modified);
}

static void print_figure(struct proc_text *text, const char *name, uint32_t value)
{
	proc_print(text, "%s %u\n", name, value);
}

static void print_transfers(struct proc_text *text, const char *all, const char *swap,
			    enum disk_direction direction)
{
	uint32_t pages = 0, swap_pages = 0;

	for (int i = 0; i < DISK_COUNT; i++) {
		pages += disk_at(i) ? disk_at(i)->pages[direction] : 0;
		swap_pages += swap_areas[i].disk ? swap_areas[i].disk->pages[direction] : 0;
	}
	print_figure(text, all, pages * KIB_PER_PAGE);
	print_figure(text, swap, swap_pages);
}

static void print_linux_figures(struct proc_text *text, const struct vm_totals *vm)
{
	print_figure(text, "nr_free_pages", vm->free);
	print_figure(text, "nr_mlock", vm->locked);
	print_figure(text, "nr_anon_pages", vm->anonymous);
	print_figure(text, "nr_mapped", vm->mapped_file);
	print_figure(text, "nr_file_pages", vm->file + vm->shared);
	print_figure(text, "nr_dirty", vm->dirty_file);
	print_figure(text, "nr_writeback", vm->outgoing);
	print_figure(text, "nr_page_table_pages", vm->tables);
	print_transfers(text, "pgpgin", "pswpin", DISK_READ);
	print_transfers(text, "pgpgout", "pswpout", DISK_WRITE);
	print_figure(text, "pgfault", event_counts[EVENT_FAULT]);
	print_figure(text, "pgmajfault", event_counts[EVENT_SWAP_IN] + event_counts[EVENT_FILE_IN]);
	print_figure(text, "oom_kill", event_counts[EVENT_OOM_KILL]);
}

/* A hand that the policy lacks is shown at frame 0, which never holds a page. */
static void print_own_figures(struct proc_text *text, const struct vm_totals *vm)
{
	struct page *front = NULL, *back = NULL;
	uint32_t suspended = 0;

	resident_hands(&front, &back);
	list_for_each (job, &jobs, struct job, link)
		suspended += job->state == JOB_SUSPENDED;
	print_figure(text, "nr_frames", frame_count);
	print_figure(text, "nr_free_list", vm->free_list);
	print_figure(text, "nr_modified_list", vm->modified);
	print_figure(text, "nr_suspended", suspended);
	print_figure(text, "lotsfree", vm->lotsfree);
	print_figure(text, "desfree", vm->desfree);
	print_figure(text, "minfree", vm->minfree);
	print_figure(text, "front_hand", front ? page_frame(front) : 0);
	print_figure(text, "back_hand", back ? page_frame(back) : 0);
}

PROC_FILE(vmstat)
{
	struct vm_totals vm;

	vm_count(&vm);
	print_linux_figures(text, &vm);
	print_own_figures(text, &vm);
	for (int kind = 0; kind < EVENT_KIND_COUNT; kind++)
		if (event_counter_names[kind])
			print_figure(text, event_counter_names[kind], event_counts[kind]);
}

PROC_FILE(buddyinfo)
{
	proc_print(text, "Node 0, zone   Normal ");
	for (int order = 0; order < BUDDY_ORDERS; order++)
		proc_print(text, "%6u ", buddy_free_blocks[order]);
	proc_print(text, "\n");
}

PROC_FILE(slabinfo)
{
	proc_print(text, "slabinfo - version: 2.1\n"
			 "# name            <active_objs> <num_objs> <objsize> <objperslab> "
			 "<pagesperslab> : tunables <limit> <batchcount> <sharedfactor> : slabdata "
			 "<active_slabs> <num_slabs> <sharedavail>\n");
	list_for_each (cache, &slab_caches, struct slab_cache, link)
		proc_print(text,
			   "%-17s %6u %6u %6zu %4u    1 : tunables 0 0 0 : slabdata %6u %6u 0\n",
			   cache->name, cache->objects, cache->slabs * cache->objects_per_slab,
			   cache->object_size, cache->objects_per_slab,
			   cache->slabs - (cache->spare != NULL), cache->slabs);
}

PROC_FILE(swaps)
{
	proc_print(text, "Filename\t\t\t\tType\t\tSize\t\tUsed\t\tPriority\n");
	for (const struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		if (area->disk)
			proc_print(text, "/dev/%-35spartition\t%-8u\t%-8u\t%d\n", area->disk->name,
				   area->total * KIB_PER_PAGE,
				   (area->total - area->free) * KIB_PER_PAGE, area->priority);
}

/* What a line of /proc/frames says. */
struct frame_facts {
	enum page_state state;
	int pid; /* of one process that maps it, or 0 */
	bool used;
	uint32_t sharers;
};

/* Looks at the use bits without collecting them, so that watching changes nothing. */
static struct frame_facts facts_of(const struct page *page)
{
	struct frame_facts facts = { .state = page->state };

	if (page->state < PAGE_IN_USE)
		return facts;
	facts.used = page->used;
	mapping_for_each (entry, page) {
		facts.pid = entry_space(entry)->job->pid;
		facts.used |= (*entry & PTE_ACCESSED) != 0;
		facts.sharers++;
	}
	return facts;
}

static bool are_alike(struct frame_facts a, struct frame_facts b)
{
	return a.state == b.state && a.pid == b.pid && a.used == b.used && a.sharers == b.sharers;
}

/* Twohand's own: the frame table, with a line for each run of frames that are alike. */
PROC_FILE(frames)
{
	static const char *const states[] = {
		[PAGE_RESERVED] = "reserved", [PAGE_BUDDY] = "free",
		[PAGE_KERNEL] = "kernel",     [PAGE_TABLE] = "table",
		[PAGE_IN_USE] = "in-use",     [PAGE_MODIFIED] = "modified",
		[PAGE_OUTGOING] = "outgoing", [PAGE_FREE_LIST] = "free-list",
	};
	pfn_t first = text->cursor, end = first + 1;
	struct frame_facts facts = facts_of(&frame_table[first]);

	while (end < frame_count && are_alike(facts, facts_of(&frame_table[end])))
		end++;
	if (first == 0)
		proc_print(text, "FIRST COUNT STATE PID USED SHARERS\n");
	proc_print(text, "%u %u %s %d %d %u\n", first, end - first, states[facts.state], facts.pid,
		   facts.used, facts.sharers);
	if (end < frame_count)
		proc_continue(text, end);
}
