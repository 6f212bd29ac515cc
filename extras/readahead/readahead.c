/*
 * A request costs a disk far more than a page does, so a fault reads more than its own page. Ahead
 * of a stream the kernel reads without waiting, further as the stream goes on. Any other fault
 * brings its neighbours along. Either window grows while its pages get used, and else shrinks.
 */
#include "extras/readahead/readahead.h"

#include "extras/readahead/freebehind.h"
#include "lib/errno.h"
#include "lib/plug.h"
#include "lib/setting.h"
#include "mm/alloc/slab.h"
#include "mm/cache.h"
#include "mm/fetch.h"
#include "mm/frame.h"
#include "mm/load.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/swap/pageio.h"
#include "mm/swap/swap.h"

#define AHEAD_LIMIT  (2 * DISK_COMMAND_PAGES) /* one command under way while one is consumed */
#define AROUND_LIMIT DISK_COMMAND_PAGES
#define CHEAP_PAGES  8  /* so many cost a request hardly more than one does */
#define PROBE_EVERY  16 /* faults: even a closed window must make some guesses to learn from */
#define PROVEN       24 /* a shorter stream is read ahead only when it has to wait anyway */

static uint32_t reading_ahead = true;
static uint32_t reading_around = true;
SETTING(reading_ahead, "read_ahead", "Under fetch=prepage, read ahead of a steady scan.", SWITCH);
SETTING(reading_around, "read_around", "Under fetch=prepage, read the neighbours of other faults.",
	SWITCH);

/* The last frames are too few to spend on guesses. */
static bool may_guess(void)
{
	return prepaging && pressure < PRESSURE_EXHAUSTED;
}

/* Pages that lie further apart would take a request each, and nothing would be saved. */
static bool is_dense(const struct stream *stream)
{
	return stream->stride >= -CHEAP_PAGES && stream->stride <= CHEAP_PAGES;
}

/* Tops the window up when half of it has been consumed, so that requests stay large. */
static void read_ahead(struct space *space, const struct region *region, struct stream *stream,
		       bool missed)
{
	uint32_t trusted = MIN(stream->length, AHEAD_LIMIT >> readahead_of(space)->ahead.halvings);
	uint32_t window = MAX(trusted, CHEAP_PAGES);

	if (region->advice == ADVICE_SEQUENTIAL)
		window = AHEAD_LIMIT;
	else if (!missed && stream->length < PROVEN)
		return;
	if (missed)
		stream->ahead = 0;
	else if (stream->ahead > window / 2 || frames_available() < window / 2)
		return;
	while (stream->ahead < window) {
		uaddr_t address = stream_address(stream, (int32_t)stream->ahead + 1);

		if (region_holds(region, address) &&
		    !fetch_page(space, region, address, GUESS_AHEAD))
			break;
		stream->ahead++;
	}
	disk_start();
}

/*
 * Swapped neighbours are worth reading only if they lie near enough to share the request. Nothing
 * is read around while jobs thrash: each guess would take a page from another job's working set.
 */
static void read_around(struct space *space, const struct region *region, uaddr_t address)
{
	uint32_t least = readahead_of(space)->streams.faults % PROBE_EVERY ? 1 : 2;
	uint32_t size =
		MAX(AROUND_LIMIT >> readahead_of(space)->around.halvings, least) * PAGE_SIZE;
	uaddr_t start = MAX(ROUND_DOWN(address, size), region->start);
	uaddr_t end = MIN(ROUND_DOWN(address, size) + size, region->end);
	const struct page *page = entry_page(*pagetable_find(space, address));
	slot_t slot = page && page->object == &swap_object ? page->index : 0;

	for (uaddr_t neighbour = start; neighbour < end; neighbour += PAGE_SIZE) {
		slot_t other = entry_slot(*pagetable_find(space, neighbour));
		uint32_t distance = other > slot ? other - slot : slot - other;

		if (distance < size / PAGE_SIZE &&
		    !fetch_page(space, region, neighbour, GUESS_AROUND))
			break;
	}
	disk_start(); /* the fault will not, if its own page is a hole or has been read by now */
}

/* A small window holds steady when half of its guesses are right, a large one at three in four. */
static void adjust(struct guess_window *window, uint32_t limit, bool right)
{
	uint32_t size = limit >> window->halvings;
	int32_t enough = 6 * (int32_t)size;
	int32_t penalty = (int32_t)MIN(1 + size / CHEAP_PAGES, 3);

	window->score += right ? 1 : -penalty;
	if (window->score >= enough && size < limit)
		window->halvings--;
	if (window->score <= -enough && size > 1)
		window->halvings++;
	if (window->score >= enough || window->score <= -enough)
		window->score = 0;
}

static void readahead_judge(struct page *page, bool touched)
{
	if (page->entries) {
		struct readahead *state = readahead_of(entry_space(page->entries));

		if (page->fetch_note == GUESS_AHEAD)
			adjust(&state->ahead, AHEAD_LIMIT, touched);
		else
			adjust(&state->around, AROUND_LIMIT, touched);
	}
	page->fetch_note = GUESS_NONE;
}

static void readahead_observe(struct space *space, const struct region *region, uaddr_t address,
			      bool missed)
{
	if (!may_guess() || region->advice == ADVICE_RANDOM || !resident_allows_guesses(space))
		return;

	struct stream *stream = stream_follow(&readahead_of(space)->streams, address / PAGE_SIZE);
	free_behind(space, region, address, stream);
	if (!space->swapped && !region->object)
		return;
	if (stream && reading_ahead && is_dense(stream))
		read_ahead(space, region, stream, missed);
	else if (missed && reading_around && !load_is_excessive)
		read_around(space, region, address);
}

/* What a file's fetch_note holds. */
enum {
	NEXT_INDEX, /* where a sequential reader will be next */
	WINDOW,     /* and how far to read ahead of it */
};

/* Starts reading those of `count` pages that are not in memory, while there are frames. */
static void prefetch(struct object *object, uint32_t first, uint32_t count)
{
	for (uint32_t index = first; index - first < count && index < object_pages(object);
	     index++) {
		if (cache_find(object, index))
			continue;

		struct page *page = page_new(NULL, index * PAGE_SIZE);
		if (!page)
			break;
		page_event(EVENT_READ_AHEAD, page);
		page_begin_read(page, object, index, NULL);
		page_io_submit(page);
		page_release(page);
	}
	disk_start();
}

static void readahead_file(struct object *object, uint32_t index, bool missed)
{
	uint32_t *note = object->fetch_note;

	if (!may_guess() || !reading_ahead || object->ops->in_swap || index + 1 == note[NEXT_INDEX])
		return;

	bool sequential = index == note[NEXT_INDEX] || index == 0;
	note[NEXT_INDEX] = index + 1;
	note[WINDOW] = sequential ? MIN(note[WINDOW] + 4, AHEAD_LIMIT) : 0;
	if (sequential && (missed || !cache_find(object, index + note[WINDOW] / 2)))
		prefetch(object, index + 1, note[WINDOW]);
}

SLAB_CACHE(readahead_cache, "readahead", struct readahead);

static int readahead_attach(struct space *space)
{
	space->fetch_note = slab_alloc(&readahead_cache);
	return space->fetch_note ? 0 : -ENOMEM;
}

static void readahead_detach(struct space *space)
{
	slab_free(&readahead_cache, space->fetch_note);
}

PLUG_IN(readahead)
{
	static const struct fetch_policy policy = { .attach = readahead_attach,
						    .detach = readahead_detach,
						    .fault = readahead_observe,
						    .read = readahead_file,
						    .judge = readahead_judge };

	fetch_policy = &policy;
}
