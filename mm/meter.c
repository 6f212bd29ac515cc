/* Rates over fixed intervals, as the differences of running totals. */
#include "mm/meter.h"

#include "kernel/lib/clock.h"
#include "mm/frame.h"
#include "mm/swap.h"

#define INTERVAL_NS (100 * NS_PER_MS)

static struct activity at_start; /* the totals when this interval began */
static struct activity recent;
static uint32_t quiet_intervals; /* that have ended since the last disturbance */
static uint32_t ticks, busy_ticks;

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
	ticks = busy_ticks = 0;
	quiet_intervals++;
}

void meter_disturb(void)
{
	quiet_intervals = 0;
}

void meter_read(struct load *load)
{
	static uint32_t last_evictions;
	uint32_t evictions = event_counts[EVENT_EVICT_CLEAN] + event_counts[EVENT_EVICT_DIRTY];

	load->capacity = frames_for_users();
	load->spare = frames_free() > lotsfree ? frames_free() - lotsfree : 0;
	load->evicting = evictions != last_evictions;
	load->recent = quiet_intervals > 1 ? &recent : NULL; /* the first was disturbed */
	last_evictions = evictions;
}
