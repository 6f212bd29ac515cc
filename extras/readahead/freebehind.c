/*
 * A loop over more than memory is the worst case of LRU and the clocks: each page is evicted just
 * before it is wanted again. So once memory is full, such a scan gives up the pages that it has
 * just passed. The rest of memory stays as it is, so each lap finds the loop's first part there.
 *
 *   | stays resident, and causes no faults | freed behind, and read again on each lap |
 *                                          ^ loop->first
 */
#include "extras/readahead/freebehind.h"

#include "drivers/disk.h"
#include "lib/setting.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/shortage/priority.h"

#define LEAST_LAG  8   /* strides: a program may still look a little way back */
#define LOOP_SLACK 32  /* pages: a loop that passes so near its old start is known again */
#define WITNESSES  32  /* frames that stand for all of memory */
#define TOGETHER   256 /* laps that begin within so many faults are those of one loop */

/* Frames above lotsfree, so that the read-ahead of a new lap does not make the scanner hurry. */
#define MARGIN DISK_COMMAND_PAGES

static uint32_t freeing_behind = true;
SETTING(freeing_behind, "free_behind",
	"Under fetch=prepage, evict behind a scan that is too long for memory.", SWITCH);

/*
 * The hands stand still meanwhile, so nothing would notice that the resident part is no longer
 * wanted. Therefore each lap clears the use bits of a few frames, and the next goes ahead only if
 * most have been set again.
 */
static bool memory_is_busy(struct streams *streams)
{
	uint32_t asked = 0;
	uint32_t used = 0;

	if (streams->loops_found && streams->faults - streams->sampled_at < TOGETHER)
		return true;
	streams->sampled_at = streams->faults;
	for (pfn_t frame = 0; frame < frame_count; frame += frame_count / WITNESSES) {
		struct page *page = &frame_table[frame];

		if (page->state == PAGE_IN_USE) {
			asked++;
			used += page_is_used(page);
			page_clear_used(page);
		}
	}
	return 4 * used >= 3 * asked;
}

/* Whether the stream is at one of a loop's marks, which then serves no more. */
static bool passes(const struct stream *stream, uint32_t *mark)
{
	bool near = *mark && stream->last - *mark + LOOP_SLACK <= 2 * LOOP_SLACK;

	if (near)
		*mark = 0;
	return near;
}

/* A loop's first faults come at its origin or, if that stayed resident, where the freeing began. */
static void recognise(struct streams *streams, struct stream *stream)
{
	for (struct loop *loop = streams->loops; loop < streams->loops + LOOPS; loop++)
		if (passes(stream, &loop->origin) ||
		    (passes(stream, &loop->first) && memory_is_busy(streams)))
			stream->loop = loop;
}

static bool is_too_long(uint32_t length)
{
	return length > frames_for_users() / 4 * 3;
}

/* Scans that run side by side, as in c[i] = a[i] + b[i], fill memory together. */
static uint32_t length_together(const struct streams *streams, const struct stream *stream)
{
	uint32_t length = 0;

	for (const struct stream *other = streams->all; other < streams->all + STREAMS; other++)
		if (streams->faults - other->seen_at < MIN(stream->length / 2, TOGETHER))
			length += MIN(other->length, 2 * stream->length);
	return length;
}

/* A stream is too long once it has covered most of memory, or if its region says so. */
static void discover(struct streams *streams, const struct region *region, struct stream *stream)
{
	if (!is_too_long(length_together(streams, stream)) && region->advice != ADVICE_SEQUENTIAL)
		return;
	memory_is_busy(streams);
	stream->loop = &streams->loops[streams->loops_found++ % LOOPS];
	*stream->loop = (struct loop){ .lag = LEAST_LAG };
}

static void evict_behind(struct space *space, const struct region *region, struct stream *stream)
{
	struct loop *loop = stream->loop;

	loop->lag = MAX(loop->lag, 2 * stream->looked_back);

	uaddr_t address = stream_address(stream, -(int32_t)loop->lag);
	if (stream->length <= loop->lag || !region_holds(region, address))
		return;

	const pte_t *entry = pagetable_find(space, address);
	struct page *page = entry ? entry_page(*entry) : NULL;
	if (!page || page->state != PAGE_IN_USE || !page_has_one_entry(page) ||
	    page_is_locked(page))
		return;
	if (!stream->freed++)
		loop->first = address / PAGE_SIZE;
	if (is_too_long(stream->length))
		loop->origin = stream_address(stream, -(int32_t)stream->length) / PAGE_SIZE;
	page_evict(page);
}

/* A fault on a page that was freed only just now: if that stream goes on, it will leave more. */
static void note_look_back(struct streams *streams, uaddr_t address)
{
	for (struct stream *stream = streams->all; stream < streams->all + STREAMS; stream++) {
		if (!stream->freed)
			continue;

		uint32_t back = (int32_t)(stream->last - address / PAGE_SIZE) / stream->stride;
		if (back >= stream->loop->lag && back - stream->loop->lag < stream->freed &&
		    back < frames_for_users() / 4)
			stream->looked_back = MAX(stream->looked_back, back);
	}
}

void free_behind(struct space *space, const struct region *region, uaddr_t address,
		 struct stream *stream)
{
	struct streams *streams = &readahead_of(space)->streams;

	if (streams->loops_found) {
		note_look_back(streams, address);
		if (stream && !stream->loop)
			recognise(streams, stream);
	}

	/* Whoever chooses another policy wants to see its choices; and files' pages go first. */
	if (frames_supply() >= lotsfree + MARGIN || !stream || !freeing_behind ||
	    !resident_is_default() || priority_protects_programs())
		return;
	if (!stream->loop)
		discover(streams, region, stream);
	if (stream->loop)
		evict_behind(space, region, stream);
}
