/*
 * The writer takes the oldest page on the modified list, and with it the neighbours that will have
 * to be written anyway. They get neighbouring slots and go out in one request. It allocates
 * nothing, so it can always make progress when memory is gone.
 */
#include "mm/writer.h"

#include "lib/setting.h"
#include "lib/sleep.h"
#include "mm/cache.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/swap/pageio.h"
#include "mm/swap/swap.h"

#define NEIGHBOURHOOD   DISK_COMMAND_PAGES /* an aligned group, as read_around will fetch it */
#define LOOK_AHEAD_SPAN 256                /* frames, for each run of the scanner */

enum cleaning {
	CLEANING_BUFFERED,
	CLEANING_DEMAND,
	CLEANING_AHEAD
};

static uint32_t cleaning = CLEANING_BUFFERED;
static uint32_t cluster_size = DISK_COMMAND_PAGES;
static uint32_t by_address = true;
SETTING(cleaning, "cleaning",
	"Write dirty pages in clusters, each as it is evicted, or while they are still in use.",
	.words = WORDS("buffered", "demand", "ahead"));
SETTING(cluster_size, "cluster", "Pages that the writer gathers for one request.", .min = 1,
	.max = DISK_COMMAND_PAGES);
SETTING(by_address, "swap_by_address", "Write neighbours in memory to neighbouring slots.", SWITCH);

/* Pages that are to be cleaned and stay in use. */
static struct list cleaning_list = LIST_EMPTY(cleaning_list);

struct cluster {
	struct page *pages[DISK_COMMAND_PAGES];
	uint32_t count;
	uint32_t shared; /* how many take their slots only when they are submitted */
};

static uint32_t full_cluster(void)
{
	return cleaning == CLEANING_DEMAND ? 1 : cluster_size;
}

/* Gives the page a place to go to, if that is in swap. Returns false if swap is full. */
static bool find_place(struct cluster *cluster, struct page *page)
{
	if (page->object && !page->object->ops->in_swap)
		return true;
	if (swap_free_slots <= cluster->shared)
		return false;
	if (!page_is_anonymous(page)) {
		cluster->shared++;
		return true;
	}
	if (page->object)
		cache_remove(page);

	slot_t slot = swap_alloc();
	cache_insert(page, &swap_object, slot);
	swap_put(slot); /* the page is its one user */
	return true;
}

/* Takes a page off the list that it is on, and into the cluster if it needs writing. */
static void cluster_add(struct cluster *cluster, struct page *page)
{
	if (page->state == PAGE_IN_USE) {
		list_remove(&page->link);
		list_init(&page->link);
	}
	if (page->io != IO_IDLE || !page_is_dirty(page)) {
		if (page->state == PAGE_MODIFIED)
			page_written(page); /* under buffering=one-list */
	} else if (find_place(cluster, page)) {
		page_io_begin(page, IO_WRITING);
		cluster->pages[cluster->count++] = page;
	} else {
		page_reclaim(page, NULL);
	}
}

/* A dirty page that has failed the use test so far is about to be evicted: save it a request. */
static bool goes_along(struct page *page, bool guessing)
{
	if (page->state == PAGE_IN_USE)
		return guessing && page->io == IO_IDLE && !page_is_used(page) &&
		       page_is_dirty(page) && !page_is_locked(page);
	return page->state == PAGE_MODIFIED && page->dirty;
}

/* Adds a page's neighbours in order: by address if it is anonymous, and else in its object. */
static void add_neighbourhood(struct cluster *cluster, struct page *page)
{
	const pte_t *entry = page_is_anonymous(page) ? page->entries : NULL;
	const struct object *object = page->object;
	uint32_t place = entry ? entry_index(entry) : page->index;
	uint32_t first = ROUND_DOWN(place, NEIGHBOURHOOD);
	bool guessing = !page->entries || resident_allows_guesses(entry_space(page->entries));

	for (uint32_t i = first; i - first < NEIGHBOURHOOD && cluster->count < full_cluster();
	     i++) {
		struct page *neighbour =
			entry ? entry_page(entry[(int32_t)(i - place)]) : cache_find(object, i);

		if (neighbour && (neighbour == page || goes_along(neighbour, guessing)))
			cluster_add(cluster, neighbour);
	}
}

static struct page *next_to_write(void)
{
	struct page *page = list_first(&modified_list, struct page, link);

	return page ? page : list_first(&cleaning_list, struct page, link);
}

void writer_write(struct page *page)
{
	struct cluster cluster = { .count = 0 };
	uint32_t looked_at = 0;

	swap_seek(full_cluster());
	tlb_batch_begin();
	for (; page && cluster.count < full_cluster() && looked_at++ < full_cluster();
	     page = next_to_write()) {
		if (by_address && full_cluster() > 1 && page->dirty &&
		    (page->entries || page->object))
			add_neighbourhood(&cluster, page);
		else
			cluster_add(&cluster, page);
	}
	tlb_batch_end();
	for (uint32_t i = 0; i < cluster.count; i++)
		page_io_submit(cluster.pages[i]);
	disk_start();
}

void writer_wait(struct page *page)
{
	if (page->state == PAGE_MODIFIED)
		writer_write(page);
	else if (page->io == IO_WRITING)
		sleep_on(page);
}

/* Waiting for a full cluster saves requests, and gives faults time to take pages back. */
static bool has_work(void)
{
	uint32_t modified = pages_in_state[PAGE_MODIFIED];
	bool needed =
		frames_are_awaited() ? !pages_in_state[PAGE_OUTGOING] : buffering == BUFFERING_OFF;

	if (!next_to_write() || disk_queue_room(DISK_WRITE) < full_cluster())
		return false;
	if (needed || !list_is_empty(&cleaning_list) || cleaning == CLEANING_DEMAND)
		return true;
	if (buffering == BUFFERING_ONE_LIST)
		return frames_free() + pages_in_state[PAGE_OUTGOING] < desfree;
	return modified >= full_cluster();
}

void writer_wake(void)
{
	if (has_work())
		wake_up(&modified_list);
}

void page_clean_soon(struct page *page)
{
	if (list_is_empty(&page->link))
		list_append(&cleaning_list, &page->link);
	writer_wake();
}

void writer_look_ahead(void)
{
	static pfn_t next;

	for (uint32_t i = 0; cleaning == CLEANING_AHEAD && i < LOOK_AHEAD_SPAN; i++) {
		struct page *page = &frame_table[next++ % frame_count];

		if (page->state == PAGE_IN_USE && goes_along(page, true))
			page_clean_soon(page);
	}
}

void writer_run(void)
{
	for (;;) {
		while (has_work()) {
			writer_write(next_to_write());
			thread_pause();
		}
		sleep_on(&modified_list);
	}
}
