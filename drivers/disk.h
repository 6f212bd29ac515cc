/*
 * Disks, behind a queue of small requests.
 *
 * A request moves at most one page. The queue merges neighbours into one command of up to
 * DISK_COMMAND_PAGES, lets reads pass writes, and bridges small gaps between reads. When a merged
 * command fails it tries each request alone, so one bad sector fails one request.
 */
#pragma once

#include "lib/types.h"

#define SECTOR_SIZE        512u
#define SECTORS_PER_PAGE   (PAGE_SIZE / SECTOR_SIZE)
#define DISK_COMMAND_PAGES 32u
#define DISK_COUNT         4

enum disk_direction {
	DISK_READ,
	DISK_WRITE
};

struct disk {
	const char *name; /* hda to hdd */
	uint32_t sectors;
	uint32_t pending;               /* requests queued or under way */
	uint32_t commands[2], pages[2]; /* so far, by direction */
	uint64_t busy_ns;
};

struct disk_request {
	struct disk *disk;
	enum disk_direction direction;
	uint32_t sector, sectors;
	void *data; /* in the direct map, and within one frame */

	/* Called from the interrupt with 0 or -EIO. It must not sleep. */
	void (*done)(void *context, int error);
	void *context;
};

/* Finds the disks. Needs the clock. */
void disk_init(void);

/* At each timer interrupt: gives up on a command that takes too long. */
void disk_tick(void);

/* The disk at a place (0 is the primary master, 2 the secondary), or NULL. */
struct disk *disk_at(int place);

/*
 * Queues a copy of the request, to begin at the next disk_start. It allocates nothing, and sleeps
 * only if disk_queue_room() is 0 for that direction, after starting what is queued.
 */
void disk_submit(const struct disk_request *request);
uint32_t disk_queue_room(enum disk_direction direction);

/* Sets every idle channel to work on what has been submitted. */
void disk_start(void);

/* Submits one request and sleeps until it is done. Returns 0 or -EIO. */
int disk_transfer(struct disk *disk, enum disk_direction direction, uint32_t sector,
		  uint32_t sectors, void *data);

/* Sleeps until all writes submitted so far are on the medium. Returns 0 or -EIO. */
int disk_flush(struct disk *disk);
