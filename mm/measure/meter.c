/* Rates over fixed intervals, as the differences of running totals. */
#include "mm/measure/meter.h"

#include "lib/clock.h"
#include "mm/frame.h"
#include "mm/swap/swap.h"

#define INTERVAL_NS (100 * NS_PER_MS)
#define READ_SHARE  4   /* jobs are paging if one in so many reused frames is for a read */
#define SPAN_FRAMES 256 /* a span ends with the interval, or once so many have been reused */

/* Running totals. */
struct traffic {
	uint32_t reused; /* frames that were taken from one page for another */
	uint32_t read;   /* pages that came from a disk, for a fault or ahead of one */
};

static struct activity at_start; /* the totals when this interval began */
static struct activity recent;
static uint32_t quiet_intervals; /* that have ended since the last disturbance */
static uint32_t ticks, busy_ticks;
static struct traffic traffic_at_start, traffic_before; /* of this span, and of the last */

static struct traffic traffic(void)
{
	return (struct traffic){
		.reused = event_counts[EVENT_REUSE],
		.read = event_counts[EVENT_SWAP_IN] + event_counts[EVENT_FILE_IN] +
			event_counts[EVENT_READ_AHEAD],
	};
}

static void begin_span(void)
{
	traffic_before = traffic_at_start;
	traffic_at_start = traffic();
}

/* Evictions alone prove nothing: jobs that fill memory once push out pages that nobody misses. */
static bool is_paging(void)
{
	struct traffic now = traffic();
	uint32_t reused = now.reused - traffic_before.reused;
	uint32_t read = now.read - traffic_before.read;

	if (!reused) /* what is read while there are frames to spare is no evidence later */
		traffic_before = traffic_at_start = now;
	else if (now.reused - traffic_at_start.reused >= SPAN_FRAMES)
		begin_span();
	return reused && READ_SHARE * read >= reused;
}

static struct activity totals(void)
{
	struct activity total = {
		.ns = clock_ns(),
		.faults = event_counts[EVENT_SWAP_IN] + event_counts[EVENT_FILE_IN],
		.scanned = event_counts[EVENT_SCAN],
	};

	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		if (area->disk)
			total.disk_ns = MAX(total.disk_ns, area->disk->busy_ns);
	return total;
}

void meter_tick(bool busy)
{
	ticks++;
	busy_ticks += busy;
	if (clock_ns() - at_start.ns < INTERVAL_NS)
		return;

	struct activity now = totals();
	recent = (struct activity){
		.ns = now.ns - at_start.ns,
		.cpu_ns = (now.ns - at_start.ns) * busy_ticks / ticks,
		.disk_ns = now.disk_ns - MIN(at_start.disk_ns, now.disk_ns),
		.faults = now.faults - at_start.faults,
		.scanned = now.scanned - at_start.scanned,
	};
	at_start = now;
	begin_span();
	ticks = busy_ticks = 0;
	quiet_intervals++;
}

void meter_disturb(void)
{
	quiet_intervals = 0;
}

void meter_read(struct load *load)
{
	load->capacity = frames_for_users();
	load->spare = frames_free() > lotsfree ? frames_free() - lotsfree : 0;
	load->evicting = is_paging();
	load->recent = quiet_intervals > 1 ? &recent : NULL; /* the first was disturbed */
}
