/*
 * A loop over more than memory is the worst case of LRU and the clocks: each page is evicted just
 * before it is wanted again. So once memory is full, such a scan gives up the pages that it has
 * just passed. The rest of memory stays as it is, and the loop finds its first part there on every
 * lap.
 */
#include "mm/freebehind.h"

#include "drivers/disk.h"
#include "kernel/lib/setting.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/scanner.h"

#define LAG 8 /* strides: a program may still look a little way back */

/* Frames above lotsfree, so that the read-ahead of a new lap does not wake the scanner. */
#define MARGIN (3 * DISK_COMMAND_PAGES)

/* How near to its old start a loop must pass, in pages, to be known again. */
#define LOOP_SLACK 32

static uint32_t freeing_behind = true;
SETTING(freeing_behind, "free_behind",
	"Under fetch=prepage, evict behind a scan that is too long for memory.", SWITCH);

/* Scans that run side by side, as in c[i] = a[i] + b[i], fill memory together. */
static uint32_t live_streams(const struct streams *streams, uint32_t *length)
{
	uint32_t count = 0;

	*length = 0;
	for (const struct stream *stream = streams->all; stream < streams->all + STREAMS;
	     stream++) {
		if (stream_is_live(streams, stream)) {
			*length += stream->length;
			count++;
		}
	}
	return count;
}

static struct loop *known_loop(struct streams *streams, const struct stream *stream)
{
	for (struct loop *loop = streams->loops; loop < streams->loops + LOOPS; loop++)
		if (loop->freed > LOOP_SLACK &&
		    stream->last - loop->first + LOOP_SLACK <= 2 * LOOP_SLACK)
			return loop;
	return NULL;
}

/* A stream is too long if it has been before, if it has covered most of memory, or if it says so.
 */
static bool is_too_long(struct streams *streams, const struct region *region, struct stream *stream)
{
	uint32_t length;
	uint32_t count = live_streams(streams, &length);

	stream->loop = known_loop(streams, stream);
	if (stream->loop) {
		stream->lap = count * stream->loop->freed;
	} else if (length > frames_for_users() / 4 * 3 || region->advice == ADVICE_SEQUENTIAL) {
		stream->loop = &streams->loops[streams->loops_found++ % LOOPS];
		stream->lap = MAX(region_size(region) / PAGE_SIZE, length);
	} else {
		return false;
	}
	stream->loop->freed = 0;
	return true;
}

/*
 * The scanner now sleeps, but pages that have gone idle should still make way. So the hands creep
 * on, covering their spread in two laps: whatever the loop does use is used in between.
 */
static void move_hands(struct stream *stream)
{
	stream->hand_debt += MIN(resident_handspread(), 2 * stream->lap);
	if (stream->hand_debt >= 2 * stream->lap) {
		stream->hand_debt -= 2 * stream->lap;
		scanner_step();
	}
}

void free_behind(struct space *space, const struct region *region, struct stream *stream)
{
	if (frames_free() + frames_coming() >= lotsfree + MARGIN || !freeing_behind)
		return;
	if (!resident_is_default()) /* whoever chooses another policy wants to see its choices */
		return;

	uaddr_t address = stream_address(stream, -LAG);
	if (stream->length <= LAG || !region_holds(region, address))
		return;
	if (!stream->loop && !is_too_long(&space->readahead.streams, region, stream))
		return;

	const pte_t *entry = pagetable_find(space, address);
	struct page *page = entry ? entry_page(*entry) : NULL;

	if (!page || page->state != PAGE_IN_USE || !page_has_one_entry(page) ||
	    page_is_locked(page))
		return;
	if (stream->loop->freed++ == 0)
		stream->loop->first = address / PAGE_SIZE;
	page_evict(page);
	move_hands(stream);
}
