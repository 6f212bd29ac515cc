/*
 * Exact mode. The hardware's use bit says only that a page was used, not when or how often. So the
 * watched pages are kept hidden: in memory, but not present. Every reference then traps, like a use
 * bit in software, and true LRU or even OPT can run on the real MMU.
 *
 *   the program         the kernel
 *   touches a page ---> on_fault:   time moves on; if the page is out, the policy makes room
 *                       on_mapped:  the page joins the pool, and the access goes ahead
 *   calls          ---> exact_step: hides it again, tells the policy, sends the victims to swap
 */
#include "extras/exact/exact.h"

#include "lib/errno.h"
#include "lib/event.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/space/range.h"
#include "mm/watcher.h"
#include "mm/writer.h"

/* The reference between its trap and exact_step. */
struct reference {
	bool open, write;
	bool loaded;    /* the policy had to let the page in */
	bool read_disk; /* and the fault handler counted a read: this is what the table shows */
	uint32_t number;
	uint32_t faults_before, writes_before; /* the kernel's own counts of those events */
};

static struct {
	struct space *space; /* NULL while nobody is in exact mode */
	struct exact_run run;
	struct resident_set set;
	struct tally tally;
	struct reference reference;
	bool was_in[EXACT_PAGES_MAX]; /* after the last step */
} exact;

static uaddr_t address_of(uint32_t number)
{
	return exact.run.start + number * PAGE_SIZE;
}

static bool is_in_pool(const struct page *page)
{
	return page && page->state == PAGE_IN_USE && page->policy.pool == &exact.set.pool;
}

/* The watched page of that number, if it is in the pool. */
static struct page *page_in_pool(uint32_t number)
{
	const pte_t *entry = pagetable_find(exact.space, address_of(number));
	struct page *page = entry ? entry_page(*entry) : NULL;

	return is_in_pool(page) ? page : NULL;
}

static bool is_watched(const struct space *space, uaddr_t address)
{
	return space == exact.space && address - exact.run.start < exact.run.pages * PAGE_SIZE;
}

static void stop(void)
{
	resident_adopt(&exact.set.pool);
	resident_watch(NULL);
	exact.space = NULL;
}

static bool on_fault(struct space *space, uaddr_t address, struct page *page)
{
	uint32_t number = (address - exact.run.start) / PAGE_SIZE;

	if (!is_watched(space, address))
		return false;
	/* Hiding one page to show another could keep an instruction that needs both from ending. */
	if (exact.reference.open || exact.set.pool.count > exact.run.pages) {
		stop();
		return false;
	}
	exact.reference = (struct reference){ .open = true,
					      .loaded = !is_in_pool(page),
					      .number = number,
					      .faults_before = space->job->major_faults,
					      .writes_before = event_counts[EVENT_WRITE] };
	set_begin_reference(&exact.set);
	if (exact.reference.loaded)
		set_fault(&exact.set, &exact.run.demand, 1);
	return true;
}

static bool on_mapped(struct space *space, uaddr_t address, struct page *page, bool write)
{
	struct reference *reference = &exact.reference;

	if (space != exact.space || !reference->open ||
	    address - address_of(reference->number) >= PAGE_SIZE)
		return false;
	if (!is_in_pool(page)) {
		pool_remove(page);
		pool_add(&exact.set.pool, page);
	}
	page->policy.number = (uint16_t)reference->number;
	reference->write = write;
	reference->read_disk = space->job->major_faults != reference->faults_before;
	return true;
}

static void on_detach(struct space *space)
{
	if (space == exact.space)
		stop();
}

static const struct watcher watcher = { on_fault, on_mapped, on_detach };

int exact_begin(struct space *space, const struct exact_run *run)
{
	if (run->pages > MIN(EXACT_PAGES_MAX, frames_total / 4))
		return -ENOMEM;
	range_page_out(space, run->start, run->start + run->pages * PAGE_SIZE);
	if (!resident_watch(&watcher))
		return -EBUSY;

	exact = (__typeof__(exact)){ .space = space, .run = *run };
	set_init(&exact.set, run->allocation, run->replacement);
	exact.tally.limit = set_limit(&exact.set, &run->demand, 1);
	return 0;
}

/* Leaves nothing on a list, so that a victim's next use is a real read; and no write under way. */
static void settle(uint32_t number)
{
	struct page *page;

	/* A page in use is on a list only if page_clean_soon has put it there. */
	while ((page = page_in_pool(number)) &&
	       (!list_is_empty(&page->link) || page->io == IO_WRITING)) {
		if (page->io == IO_WRITING)
			writer_wait(page);
		else
			writer_write(page);
	}
	if (!page)
		range_page_out(exact.space, address_of(number), address_of(number + 1));
	exact.was_in[number] = page != NULL;
}

int exact_step(struct space *space, uint32_t next_use, char line[TALLY_LINE])
{
	struct reference *reference = &exact.reference;
	struct page *page =
		space == exact.space && reference->open ? page_in_pool(reference->number) : NULL;

	if (!page)
		return -EINVAL;
	page_hide(page);
	reference->open = false;
	set_end_reference(&exact.set, page, reference->loaded, next_use);

	exact.was_in[reference->number] = true;
	for (uint32_t number = 0; number < exact.run.pages; number++) {
		if (exact.was_in[number])
			settle(number);
	}
	exact.tally.writes += event_counts[EVENT_WRITE] - reference->writes_before;
	tally_add(&exact.tally, &exact.set.pool, reference->read_disk);
	return (int)tally_show_step(line, &exact.tally, &exact.set, reference->number,
				    reference->write, reference->read_disk);
}

int exact_end(struct space *space, char line[TALLY_LINE])
{
	if (space != exact.space)
		return -EINVAL;
	stop();
	return (int)tally_show_total(line, &exact.tally);
}
