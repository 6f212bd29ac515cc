/*
 * The disk queue. A command costs far more than the bytes that it moves, so each takes the oldest
 * request together with all its neighbours on the disk:
 *
 *   queued, by sector   [ 8][16]      [40][48*][56]    [72]             [400]     * the oldest
 *   one command         [ 8][16] gap  [40][48 ][56] gap[72]
 *
 * A gap between reads is read into a scratch frame and thrown away.
 */
#include "drivers/disk.h"

#include "drivers/ata.h"
#include "lib/clock.h"
#include "lib/errno.h"
#include "lib/list.h"
#include "lib/log.h"
#include "lib/setting.h"
#include "lib/sleep.h"

#define POOL_SIZE 128 /* for each direction, so that reads cannot crowd the writer out */

struct entry {
	struct disk_request request; /* of no sectors, for a flush */
	struct list link;
	uint32_t serial; /* in the order of submission */
	bool in_turn;    /* must not pass any older request */
};

static struct pool {
	struct entry entries[POOL_SIZE];
	struct list free;
	uint32_t room;
} pools[2];

static struct queue {
	struct list waiting[2]; /* by direction; sorted by disk and sector */
	struct list active;     /* the command under way */
	struct list retries;    /* of a command that failed, to be tried one by one */
	bool retrying;
	uint64_t started_ns;
} queues[ATA_CHANNELS];

static struct disk disks[DISK_COUNT] = {
	{ .name = "hda" }, { .name = "hdb" }, { .name = "hdc" }, { .name = "hdd" }
};
static char scratch[PAGE_SIZE] __attribute__((aligned(PAGE_SIZE)));

static uint32_t merging = true;
SETTING(merging, "disk_merge", "Join requests for neighbouring sectors into one command.", SWITCH);

static uint32_t unused_passes = 4;
SETTING(unused_passes, "disk_pass", "Has no effect. Scripts for release 1.0.0 may set it.",
	.max = 64);

static uint32_t bridge_pages = 8;
SETTING(bridge_pages, "disk_bridge", "The widest gap, in pages, that one read command may span.",
	.max = DISK_COMMAND_PAGES - 2);

static struct entry *entry_at(const struct list *link)
{
	return container_of(link, struct entry, link);
}

static uint32_t end_of(const struct disk_request *request)
{
	return request->sector + request->sectors;
}

static bool is_older(const struct entry *a, const struct entry *b)
{
	return (int32_t)(a->serial - b->serial) < 0;
}

static struct entry *oldest_of(struct list *waiting)
{
	struct entry *oldest = NULL;

	list_for_each (entry, waiting, struct entry, link)
		if (!oldest || is_older(entry, oldest))
			oldest = entry;
	return oldest;
}

/* The oldest request, or NULL. */
static struct entry *choose(struct queue *queue)
{
	struct entry *read = oldest_of(&queue->waiting[DISK_READ]);
	struct entry *write = oldest_of(&queue->waiting[DISK_WRITE]);

	return read && (!write || is_older(read, write)) ? read : write;
}

/* The requests from `first` to `last` on a waiting list, which are to be one command. */
struct run {
	struct entry *first, *last;
	uint32_t pieces;
};

/* Adds the request just before or just after the run, if the two can share a command. */
static bool extend(struct run *run, struct entry *entry, bool upwards)
{
	const struct disk_request *low = upwards ? &run->last->request : &entry->request;
	const struct disk_request *high = upwards ? &entry->request : &run->first->request;
	uint32_t widest = low->direction == DISK_READ ? bridge_pages * SECTORS_PER_PAGE : 0;
	uint32_t gap = high->sector - end_of(low); /* vast, if they overlap */
	uint32_t span = upwards ? end_of(high) - run->first->request.sector
				: end_of(&run->last->request) - low->sector;

	if (entry->in_turn || low->disk != high->disk || gap > widest || span > ATA_MOST_SECTORS)
		return false;
	uint32_t pieces = run->pieces + 1 + DIVIDE_UP(gap, SECTORS_PER_PAGE);
	if (pieces > ATA_MOST_PIECES)
		return false;
	run->pieces = pieces;
	*(upwards ? &run->last : &run->first) = entry;
	return true;
}

static void move_to(struct list *list, struct entry *entry)
{
	list_remove(&entry->link);
	list_append(list, &entry->link);
}

/* Makes a request active, with its neighbours. */
static void gather(struct queue *queue, struct entry *chosen)
{
	const struct list *ends = &queue->waiting[chosen->request.direction];
	struct run run = { chosen, chosen, 1 };

	if (merging && chosen->request.sectors) {
		while (run.last->link.next != ends &&
		       extend(&run, entry_at(run.last->link.next), true))
			continue;
		while (run.first->link.prev != ends &&
		       extend(&run, entry_at(run.first->link.prev), false))
			continue;
	}

	const struct list *before = run.first->link.prev, *after = run.last->link.next;
	while (before->next != after)
		move_to(&queue->active, entry_at(before->next));
}

static void issue(struct queue *queue)
{
	const struct disk_request *first = &entry_at(queue->active.next)->request;
	int channel = queue - queues;
	uint32_t sector = first->sector;

	list_for_each (entry, &queue->active, struct entry, link) {
		const struct disk_request *request = &entry->request;

		for (; sector < request->sector; sector += SECTORS_PER_PAGE)
			ata_add(channel, scratch, MIN(request->sector - sector, SECTORS_PER_PAGE));
		if (request->sectors)
			ata_add(channel, request->data, request->sectors);
		sector = end_of(request);
	}
	first->disk->commands[first->direction]++;
	first->disk->pages[first->direction] += DIVIDE_UP(sector - first->sector, SECTORS_PER_PAGE);
	queue->started_ns = clock_ns();
	ata_start(first->disk - disks, first->direction, first->sector);
}

static void start_if_idle(struct queue *queue)
{
	if (!list_is_empty(&queue->active))
		return;
	queue->retrying = !list_is_empty(&queue->retries);
	if (queue->retrying) {
		move_to(&queue->active, entry_at(queue->retries.next));
	} else {
		struct entry *chosen = choose(queue);

		if (!chosen)
			return;
		gather(queue, chosen);
	}
	issue(queue);
}

void disk_start(void)
{
	for (int channel = 0; channel < ATA_CHANNELS; channel++)
		start_if_idle(&queues[channel]);
}

/* The entry is freed first, so that `done` has room to submit another. */
static void complete(struct entry *entry, int error)
{
	struct disk_request request = entry->request;
	struct pool *pool = &pools[request.direction];

	if (error)
		log_line("%s: cannot %s sector %u", request.disk->name,
			 request.direction == DISK_READ ? "read" : "write", request.sector);
	move_to(&pool->free, entry);
	if (pool->room++ == 0)
		wake_up(pool);
	request.disk->pending--;
	request.done(request.context, error);
}

/* The disk is given its next command before anyone is told of this one. */
static void command_done(int channel, int error)
{
	struct queue *queue = &queues[channel];
	struct list finished = LIST_EMPTY(finished);

	entry_at(queue->active.next)->request.disk->busy_ns += clock_ns() - queue->started_ns;
	list_for_each (entry, &queue->active, struct entry, link)
		move_to(error && !queue->retrying ? &queue->retries : &finished, entry);
	start_if_idle(queue);
	list_for_each (entry, &finished, struct entry, link)
		complete(entry, error);
}

/* The link after which a request belongs. Most belong at the end, so the search starts there. */
static struct list *place_for(struct list *waiting, const struct disk *disk, uint32_t sector)
{
	struct list *link = waiting->prev;

	for (; link != waiting; link = link->prev) {
		const struct disk_request *other = &entry_at(link)->request;

		if (other->disk < disk || (other->disk == disk && other->sector <= sector))
			break;
	}
	return link;
}

static bool overlaps_any(struct list *waiting, const struct disk_request *request)
{
	struct list *link = place_for(waiting, request->disk, end_of(request) - 1);

	for (; link != waiting; link = link->prev) {
		const struct disk_request *other = &entry_at(link)->request;

		if (other->disk != request->disk ||
		    other->sector + SECTORS_PER_PAGE <= request->sector)
			break;
		if (end_of(other) > request->sector)
			return true;
	}
	return false;
}

/* Whether passing an older request could change what is read, or what ends up on the disk. */
static bool must_keep_turn(struct queue *queue, const struct disk_request *request)
{
	return !request->sectors || overlaps_any(&queue->waiting[DISK_WRITE], request) ||
	       (request->direction == DISK_WRITE &&
		overlaps_any(&queue->waiting[DISK_READ], request));
}

void disk_submit(const struct disk_request *request)
{
	static uint32_t next_serial;
	struct queue *queue = &queues[(request->disk - disks) / 2];
	struct pool *pool = &pools[request->direction];

	ASSERT(request->sectors <= SECTORS_PER_PAGE && end_of(request) <= request->disk->sectors);
	ASSERT((uintptr_t)request->data % PAGE_SIZE + request->sectors * SECTOR_SIZE <= PAGE_SIZE);
	while (!pool->room) {
		disk_start();
		sleep_on(pool);
	}

	struct entry *entry = entry_at(pool->free.prev);
	list_remove(&entry->link);
	pool->room--;
	entry->request = *request;
	entry->serial = next_serial++;
	entry->in_turn = must_keep_turn(queue, request);
	list_prepend(place_for(&queue->waiting[request->direction], request->disk, request->sector),
		     &entry->link);
	request->disk->pending++;
}

uint32_t disk_queue_room(enum disk_direction direction)
{
	return pools[direction].room;
}

static void transfer_done(void *result, int error)
{
	*(int *)result = error;
	wake_up(result);
}

int disk_transfer(struct disk *disk, enum disk_direction direction, uint32_t sector,
		  uint32_t sectors, void *data)
{
	int result = -EAGAIN;

	disk_submit(&(struct disk_request){ disk, direction, sector, sectors, data, transfer_done,
					    &result });
	disk_start();
	while (result == -EAGAIN)
		sleep_on(&result);
	return result;
}

int disk_flush(struct disk *disk)
{
	return disk_transfer(disk, DISK_WRITE, 0, 0, NULL);
}

struct disk *disk_at(int place)
{
	return place >= 0 && place < DISK_COUNT && disks[place].sectors ? &disks[place] : NULL;
}

void disk_tick(void)
{
	ata_tick();
}

void disk_init(void)
{
	for (struct pool *pool = pools; pool < pools + ARRAY_SIZE(pools); pool++) {
		list_init(&pool->free);
		for (; pool->room < POOL_SIZE; pool->room++)
			list_append(&pool->free, &pool->entries[pool->room].link);
	}
	for (struct queue *queue = queues; queue < queues + ATA_CHANNELS; queue++) {
		list_init(&queue->waiting[DISK_READ]);
		list_init(&queue->waiting[DISK_WRITE]);
		list_init(&queue->active);
		list_init(&queue->retries);
	}
	ata_init(command_done);
	for (int place = 0; place < DISK_COUNT; place++)
		disks[place].sectors = ata_identify(place);
}
