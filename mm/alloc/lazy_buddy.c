/*
 * The lazy buddy of SVR4. Demand for each size is fairly steady, so a plain buddy system often
 * merges two blocks only to split them again. This one keeps freed blocks aside, "locally free",
 * as long as they do not outnumber the allocated blocks of their size. The difference is the slack.
 *
 *	allocate a local block       slack + 2      free, slack >= 2    locally, slack - 2
 *	allocate a global block      slack + 1      free, slack == 1    globally, slack = 0
 *	split, leaving a local half  slack + 0      free, slack == 0    globally, with a local one
 *
 * A block that has been split counts as allocated on its own level. The level above the last is the
 * frame allocator. A free block holds its own list link.
 */
#include "mm/alloc/lazy_buddy.h"

#include "lib/event.h"
#include "lib/log.h"
#include "lib/setting.h"
#include "lib/string.h"
#include "mm/alloc/source.h"

#define EMPTY_LEVEL(n)                                                                             \
	[n] = { LIST_EMPTY(lazy_levels[n].local), LIST_EMPTY(lazy_levels[n].global), 0 }

struct lazy_level lazy_levels[] = { EMPTY_LEVEL(0), EMPTY_LEVEL(1), EMPTY_LEVEL(2), EMPTY_LEVEL(3),
				    EMPTY_LEVEL(4), EMPTY_LEVEL(5), EMPTY_LEVEL(6) };

uint32_t lazy_buddy_on = true;

static const char *change_laziness(uint32_t on)
{
	if (!on)
		lazy_buddy_release();
	return NULL;
}

SETTING(lazy_buddy_on, "buddy",
	"Whether the kernel's small blocks merge at once or when slack runs out.",
	.words = WORDS("eager", "lazy"), .change = change_laziness);

static size_t size_at(unsigned level)
{
	return LAZY_MIN_SIZE << level;
}

static unsigned level_for(size_t size)
{
	unsigned level = 0;

	ASSERT(size <= PAGE_SIZE);
	while (size_at(level) < size)
		level++;
	return level;
}

static struct list *buddy_of(struct list *block, unsigned level)
{
	return (struct list *)((uintptr_t)block ^ size_at(level));
}

/*
 * Each pair of buddies has a bit in its frame's descriptor, which flips whenever either becomes or
 * ceases to be globally free. So it is set if just one of them is. Returns the bit as it was.
 */
static bool flip_pair(struct list *block, unsigned level)
{
	unsigned pair = (PAGE_SIZE + (uintptr_t)block % PAGE_SIZE) / size_at(level + 1);
	uint8_t *byte = &page_containing(block)->half_free[pair / 8];
	uint8_t bit = (uint8_t)(1u << pair % 8);

	*byte ^= bit;
	return !(*byte & bit);
}

static struct list *take_first(struct list *list)
{
	struct list *block = list->next;

	list_remove(block);
	return block;
}

static void free_block(struct list *block, unsigned level);

/* Merges the block with its buddy if that is globally free, and else makes it so itself. */
static void free_globally(struct list *block, unsigned level)
{
	struct list *buddy = buddy_of(block, level);
	bool buddy_is_free = flip_pair(block, level);

	if (!buddy_is_free) {
		list_prepend(&lazy_levels[level].global, block);
		return;
	}
	list_remove(buddy);
	event_emit(EVENT_MERGE, 0, 0, page_frame(page_containing(block)));
	free_block(MIN(block, buddy), level + 1);
}

/* Frees a block as its level's slack says. Above the last level it is a whole frame. */
static void free_block(struct list *block, unsigned level)
{
	if (level == LAZY_LEVELS) {
		frame_source.give(page_containing(block), 0);
		return;
	}

	struct lazy_level *blocks = &lazy_levels[level];
	if (blocks->slack >= 2 && lazy_buddy_on) {
		list_prepend(&blocks->local, block);
		blocks->slack -= 2;
	} else if (blocks->slack >= 1) {
		free_globally(block, level);
		blocks->slack -= 1;
	} else {
		ASSERT(!list_is_empty(&blocks->local));
		free_globally(block, level);
		free_globally(take_first(&blocks->local), level);
	}
}

static struct list *take_frame(void)
{
	struct page *page = frame_source.take(0);

	if (!page)
		return NULL;
	memset(page->half_free, 0, sizeof page->half_free);
	return page_data(page);
}

/* Takes a local block, else a global one, else half of a larger one. NULL if there is no frame. */
static struct list *take_block(unsigned level)
{
	if (level == LAZY_LEVELS)
		return take_frame();

	struct lazy_level *blocks = &lazy_levels[level];
	if (!list_is_empty(&blocks->local)) {
		blocks->slack += 2;
		return take_first(&blocks->local);
	}
	if (!list_is_empty(&blocks->global)) {
		blocks->slack += 1;
		flip_pair(blocks->global.next, level);
		return take_first(&blocks->global);
	}

	struct list *block = take_block(level + 1);
	if (!block)
		return NULL;
	event_emit(EVENT_SPLIT, 0, 0, page_frame(page_containing(block)));
	blocks->slack += 2; /* both halves are allocated, until the upper one is freed */
	free_block(buddy_of(block, level), level);
	return block;
}

void *lazy_buddy_alloc(size_t size)
{
	void *block = take_block(level_for(size));

	if (block)
		return block;
	lazy_buddy_release();
	return take_block(level_for(size));
}

void lazy_buddy_free(void *block, size_t size)
{
	unsigned level = level_for(size);

	ASSERT((uintptr_t)block % size_at(level) == 0);
	free_block(block, level);
}

bool lazy_buddy_has(size_t size)
{
	for (unsigned level = level_for(size); level < LAZY_LEVELS; level++) {
		const struct lazy_level *blocks = &lazy_levels[level];

		if (!list_is_empty(&blocks->local) || !list_is_empty(&blocks->global))
			return true;
	}
	return false;
}

/* From the smallest size up, since a merged block may become locally free on its own level. */
void lazy_buddy_release(void)
{
	for (unsigned level = 0; level < LAZY_LEVELS; level++) {
		struct lazy_level *blocks = &lazy_levels[level];

		while (!list_is_empty(&blocks->local)) {
			free_globally(take_first(&blocks->local), level);
			blocks->slack += 1;
		}
	}
}
