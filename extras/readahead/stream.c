/* Finding streams among a process's faults. Two suggest a stride, and a third confirms it. */
#include "extras/readahead/stream.h"

#include "mm/frame.h"

#define CONFIRMED    3   /* faults */
#define STRIDE_LIMIT 64  /* pages */
#define SKIP_LIMIT   128 /* strides */
#define ESTABLISHED  64  /* strides */
#define LIVE_FAULTS  256 /* for so many of the space's faults, a quiet stream keeps its place */

static uint32_t magnitude(int32_t number)
{
	return number < 0 ? -number : number;
}

/* Pages that are in memory cause no fault, so a stream may skip some: more, the longer it is. */
static uint32_t strides_to(const struct stream *stream, uint32_t page_number)
{
	int32_t distance = (int32_t)(page_number - stream->last);

	if (!stream->stride || distance % stream->stride)
		return 0;

	int32_t strides = distance / stream->stride;
	uint32_t reach = 2 + stream->ahead + MIN(stream->length / 4, SKIP_LIMIT);
	return strides > 0 && (uint32_t)strides <= reach ? strides : 0;
}

static bool is_live(const struct streams *streams, const struct stream *stream)
{
	return stream->length >= CONFIRMED && streams->faults - stream->seen_at < LIVE_FAULTS;
}

/* Faults at random make new streams all the time, and must push out only each other. */
static struct stream *least_useful(struct streams *streams)
{
	struct stream *least = NULL;
	uint32_t oldest = 0;

	for (struct stream *stream = streams->all; stream < streams->all + STREAMS; stream++) {
		uint32_t age = streams->faults - stream->seen_at;

		if (!is_live(streams, stream))
			age += LIVE_FAULTS;
		if (!least || age > oldest) {
			least = stream;
			oldest = age;
		}
	}
	return least;
}

/*
 * A scan that crosses a long stretch of resident pages seems to end, and another to begin further
 * on. The new one, just confirmed, then takes over the old one's past.
 */
static void take_over(struct streams *streams, struct stream *young)
{
	for (struct stream *old = streams->all; old < streams->all + STREAMS; old++) {
		uint32_t quiet = streams->faults - old->seen_at;
		uint32_t gap = (int32_t)(young->last - old->last) / young->stride;

		if (old->stride == young->stride && old->length >= ESTABLISHED &&
		    quiet >= CONFIRMED && quiet < ESTABLISHED && gap < frames_for_users()) {
			young->length = old->length + gap;
			young->loop = old->loop;
			young->freed = old->freed;
			*old = (struct stream){ 0 };
			return;
		}
	}
}

static struct stream *advance(struct streams *streams, struct stream *stream, uint32_t strides)
{
	stream->last += strides * stream->stride;
	if (stream->length >= CONFIRMED)
		stream->length += strides;
	else if (++stream->length == CONFIRMED)
		take_over(streams, stream);
	stream->ahead -= MIN(stream->ahead, strides);
	stream->seen_at = streams->faults;
	return stream->length >= CONFIRMED ? stream : NULL;
}

/* Continues the stream that fits, gives the nearest doubtful one a new stride, or starts one. */
static struct stream *search(struct streams *streams, uint32_t page_number)
{
	struct stream *near = NULL;
	uint32_t nearest = STRIDE_LIMIT + 1;

	for (struct stream *stream = streams->all; stream < streams->all + STREAMS; stream++) {
		uint32_t distance = magnitude((int32_t)(page_number - stream->last));
		uint32_t strides = strides_to(stream, page_number);

		if (!distance)
			return NULL;
		if (strides) {
			streams->latest = stream - streams->all;
			return advance(streams, stream, strides);
		}
		if (stream->length < CONFIRMED && distance < nearest) {
			near = stream;
			nearest = distance;
		}
	}
	*(near ? near : least_useful(streams)) = (struct stream){
		.last = page_number,
		.stride = near ? (int32_t)(page_number - near->last) : 0,
		.length = near ? 2 : 1,
		.seen_at = streams->faults,
	};
	return NULL;
}

struct stream *stream_follow(struct streams *streams, uint32_t page_number)
{
	struct stream *latest = &streams->all[streams->latest];

	streams->faults++;
	if (latest->stride && page_number == latest->last + latest->stride)
		return advance(streams, latest, 1); /* the usual case, which saves the search */
	return search(streams, page_number);
}
