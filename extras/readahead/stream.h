/* Streams: runs of faults at a steady distance, up or down, such as a loop over an array makes. */
#pragma once

#include "lib/types.h"

#define STREAMS 8 /* followed at once, in each space */
#define LOOPS   4

/* Places are page numbers, and lengths are in strides. */
struct stream {
	uint32_t last;
	int32_t stride;   /* 0 after its first fault */
	uint32_t length;  /* so far */
	uint32_t seen_at; /* by the space's count of faults */
	uint32_t ahead;   /* how far beyond `last` it has been read */

	/* Set once it has turned out too long for memory. */
	struct loop *loop;
	uint32_t freed;       /* pages behind it */
	uint32_t looked_back; /* how far behind it one of those was wanted again */
};

/* A stream that was freed behind, kept so that it is known when it comes round again. */
struct loop {
	uint32_t origin; /* where its last lap began, if that lap was too long; else 0 */
	uint32_t first;  /* the first page that was freed; likewise */
	uint32_t lag;    /* how far behind */
};

/* All zero is a valid start. */
struct streams {
	struct stream all[STREAMS];
	struct loop loops[LOOPS];
	uint32_t faults;
	uint32_t latest; /* the one that was continued last */
	uint32_t loops_found;
	uint32_t sampled_at; /* when a lap last looked at the use bits */
};

/* Notes a fault on a page. Returns the stream that it continues, if that is beyond doubt. */
struct stream *stream_follow(struct streams *streams, uint32_t page_number);

/* The address that lies some strides beyond the stream's last fault; it may be anywhere. */
static inline uaddr_t stream_address(const struct stream *stream, int32_t strides)
{
	return (stream->last + strides * stream->stride) * PAGE_SIZE;
}
