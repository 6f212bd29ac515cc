/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/lazy_buddy.h"
#include "kernel/lib/event.h"
#include "kernel/lib/log.h"
#include "kernel/lib/setting.h"
#include "kernel/lib/string.h"
#include "mm/frame.h"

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

static void free_block(struct list *block, unsigned level)
{
	if (level == LAZY_LEVELS) {
		frame_free(page_containing(block), 0);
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
