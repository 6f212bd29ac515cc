/*
 * Swap slots and their use counts. Slots are given out when pages are written, in a row, by a rover
 * that circles each area. The writer sorts its pages by address, so neighbours in memory become
 * neighbours on disk, and one request reads them back.
 */
#include "mm/swap/swap.h"

#include "lib/log.h"
#include "mm/alloc/kmalloc.h"
#include "mm/cache.h"
#include "mm/frame.h"

#define SLOT_LIMIT      (1u << 20) /* what an entry has room for: 4 GiB */
#define SLOTS_PER_CHUNK (PAGE_SIZE / sizeof(uint16_t))
#define RAM_SHARE       16     /* an area's counts take at most this fraction of RAM */
#define RETIRED         0x8000 /* in a count */
#define IN_DOUBT        0x4000 /* likewise: more users than there can be, during a recount */
#define SEEK_LIMIT      4096   /* slots looked at for a run, before the longest so far will do */

struct swap_area swap_areas[DISK_COUNT];
uint32_t swap_total_slots, swap_free_slots;

/* The counts lie in chunks of one frame, so that they need no contiguous memory. */
static uint16_t *chunks[SLOT_LIMIT / SLOTS_PER_CHUNK];
static struct swap_area *current_area = swap_areas;

static uint16_t *count_of(slot_t slot)
{
	return &chunks[slot / SLOTS_PER_CHUNK][slot % SLOTS_PER_CHUNK];
}

static struct swap_area *area_of(slot_t slot)
{
	struct swap_area *area = swap_areas;

	while (slot - area->first >= area->size)
		area++;
	return area;
}

static void add_free(struct swap_area *area, int slots)
{
	area->free += slots;
	if (!area->closing)
		swap_free_slots += slots;
}

static void free_chunks(slot_t first, uint32_t size)
{
	for (slot_t slot = first; slot < first + size; slot += SLOTS_PER_CHUNK) {
		kfree(chunks[slot / SLOTS_PER_CHUNK], PAGE_SIZE);
		chunks[slot / SLOTS_PER_CHUNK] = NULL;
	}
}

/* Finds the longest run of slot numbers that no area has. Returns its length. */
static uint32_t unused_numbers(slot_t *first)
{
	uint32_t longest = 0;
	uint32_t run = 0;

	for (uint32_t chunk = 0; chunk < ARRAY_SIZE(chunks); chunk++) {
		run = chunks[chunk] ? 0 : run + 1;
		if (run > longest) {
			longest = run;
			*first = (chunk + 1 - run) * SLOTS_PER_CHUNK;
		}
	}
	return longest * SLOTS_PER_CHUNK;
}

struct swap_area *swap_add_area(struct disk *disk, uint32_t size, int priority)
{
	struct swap_area *area = swap_areas;
	slot_t first = 0;
	uint32_t room = unused_numbers(&first);

	size = MIN(size, MIN(room, frames_total / RAM_SHARE * SLOTS_PER_CHUNK));
	if (size < 2)
		return NULL;
	for (slot_t slot = first; slot < first + size; slot += SLOTS_PER_CHUNK) {
		chunks[slot / SLOTS_PER_CHUNK] = kmalloc(PAGE_SIZE);
		if (!chunks[slot / SLOTS_PER_CHUNK]) {
			free_chunks(first, size);
			return NULL;
		}
	}
	while (area->disk)
		area++;
	*area = (struct swap_area){
		disk, priority, first, size, .total = size - 1, .rover = first
	};
	*count_of(first) = RETIRED; /* the header; this also keeps slot 0 from use */
	swap_total_slots += area->total;
	add_free(area, (int)area->total);
	return area;
}

void swap_set_closing(struct swap_area *area, bool closing)
{
	if (closing != area->closing)
		swap_free_slots += closing ? -area->free : area->free;
	area->closing = closing;
}

struct swap_area *swap_closing_area(void)
{
	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		if (area->closing)
			return area;
	return NULL;
}

uint32_t swap_lasting_slots(void)
{
	const struct swap_area *closing = swap_closing_area();

	return swap_total_slots - (closing ? closing->total : 0);
}

bool swap_reopen(void)
{
	struct swap_area *area = swap_closing_area();

	if (area)
		swap_set_closing(area, false);
	return area != NULL;
}

void swap_remove_area(struct swap_area *area)
{
	ASSERT(area->closing && area->free == area->total);
	swap_total_slots -= area->total;
	free_chunks(area->first, area->size);
	*area = (struct swap_area){ 0 };
}

uint32_t swap_count_frames(void)
{
	uint32_t frames = 0;

	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		frames += DIVIDE_UP(area->size, SLOTS_PER_CHUNK);
	return frames;
}

static bool has_room(const struct swap_area *area)
{
	return area->free && !area->closing;
}

/* Of the areas with room and the highest priority, the next after the current one; or NULL. */
static struct swap_area *choose_area(void)
{
	struct swap_area *best = NULL;

	for (int i = 1; i <= DISK_COUNT; i++) {
		struct swap_area *area = &swap_areas[(current_area - swap_areas + i) % DISK_COUNT];

		if (has_room(area) && (!best || area->priority > best->priority))
			best = area;
	}
	return best;
}

static slot_t slot_after(const struct swap_area *area, slot_t slot)
{
	return slot + 1 < area->first + area->size ? slot + 1 : area->first;
}

void swap_seek(uint32_t count)
{
	struct swap_area *area = choose_area();
	uint32_t run = 0;
	uint32_t longest = 0;

	if (!area)
		return;
	current_area = area;

	slot_t slot = area->rover;
	for (uint32_t seen = 0; longest < count && (seen < SEEK_LIMIT || !longest); seen++) {
		run = *count_of(slot) ? 0 : run + 1;
		if (run > longest) {
			longest = run;
			area->rover = slot + 1 - run;
		}
		slot = slot_after(area, slot);
	}
}

slot_t swap_alloc(void)
{
	if (!swap_free_slots)
		return 0;
	if (!has_room(current_area))
		swap_seek(1);

	struct swap_area *area = current_area;
	slot_t slot = area->rover;

	while (*count_of(slot))
		slot = slot_after(area, slot);
	area->rover = slot_after(area, slot);
	*count_of(slot) = 1;
	add_free(area, -1);
	return slot;
}

uint32_t swap_users(slot_t slot)
{
	return *count_of(slot) & ~RETIRED;
}

void swap_get(slot_t slot)
{
	ASSERT(swap_users(slot) > 0 && swap_users(slot) < RETIRED - 1);
	++*count_of(slot);
}

void swap_put(slot_t slot)
{
	ASSERT(swap_users(slot) > 0);
	if (--*count_of(slot) == 0)
		add_free(area_of(slot), 1);
}

static void for_each_used_slot(void (*visit)(slot_t slot))
{
	for (struct swap_area *area = swap_areas; area < swap_areas + DISK_COUNT; area++)
		for (slot_t slot = area->first; slot < area->first + area->size; slot++)
			if (swap_users(slot))
				visit(slot);
}

static void doubt(slot_t slot)
{
	*count_of(slot) = (*count_of(slot) & RETIRED) | IN_DOUBT;
}

static void end_doubt(slot_t slot)
{
	*count_of(slot) &= ~IN_DOUBT;
	if (!*count_of(slot))
		add_free(area_of(slot), 1);
}

void swap_begin_recount(void)
{
	for_each_used_slot(doubt);
}

void swap_end_recount(void)
{
	for_each_used_slot(end_doubt);
}

void swap_retire(slot_t slot)
{
	struct swap_area *area = area_of(slot);

	if (*count_of(slot) & RETIRED)
		return;
	if (!swap_users(slot))
		add_free(area, -1);
	*count_of(slot) |= RETIRED;
	area->total--;
	swap_total_slots--;
}

void swap_free_slot(struct page *page)
{
	if (page->io == IO_IDLE && swap_users(page->index) == 1) {
		cache_remove(page);
		page->dirty = true;
	}
}

void swap_io_add(struct page *page, slot_t slot)
{
	const struct swap_area *area = area_of(slot);

	page_io_add(page, area->disk, (slot - area->first) * SECTORS_PER_PAGE, SECTORS_PER_PAGE, 0);
}

int swap_read(slot_t slot, void *frame)
{
	const struct swap_area *area = area_of(slot);

	return disk_transfer(area->disk, DISK_READ, (slot - area->first) * SECTORS_PER_PAGE,
			     SECTORS_PER_PAGE, frame);
}

static int swap_transfer(struct object *object, struct page *page)
{
	(void)object;
	swap_io_add(page, page->index);
	return 0;
}

static const struct object_ops swap_ops = {
	.read = swap_transfer,
	.write = swap_transfer,
	.in_swap = true,
};

struct object swap_object = { .ops = &swap_ops };
