/*
 * Shared memory: an object whose pages start as zeroes and are written to swap. Private pages keep
 * their slot in the entry. These have no one entry, so the object keeps a two-level table of slots.
 */
#include "mm/space/shared.h"

#include "lib/copy.h"
#include "lib/errno.h"
#include "mm/alloc/kmalloc.h"
#include "mm/alloc/slab.h"
#include "mm/frame.h"
#include "mm/space/commit.h"
#include "mm/swap/swap.h"

#define SLOTS_PER_LEAF (PAGE_SIZE / sizeof(slot_t))
#define LEAVES         (PAGE_SIZE / sizeof(slot_t *))

#define FRAMES_PER_OBJECT 8 /* the limit on their number, since tables cannot be paged */

SLAB_CACHE(shared_cache, "shared_memory", struct shared_memory);

struct list shared_memories = LIST_EMPTY(shared_memories);

static struct shared_memory *memory_of(struct object *object)
{
	return container_of(object, struct shared_memory, object);
}

slot_t *shared_memory_slot(struct object *object, uint32_t index)
{
	slot_t *leaf = memory_of(object)->leaves[index / SLOTS_PER_LEAF];

	return leaf ? &leaf[index % SLOTS_PER_LEAF] : NULL;
}

static int shared_read(struct object *object, struct page *page)
{
	const slot_t *slot = shared_memory_slot(object, page->index);

	if (slot && *slot)
		swap_io_add(page, *slot);
	else
		frame_zero(page_data(page));
	return 0;
}

static void drop_slot(struct object *object, slot_t *slot)
{
	swap_put(*slot);
	*slot = 0;
	memory_of(object)->slots--;
}

/* Each write takes a new slot, so that a cluster goes to the disk in one request. */
static int shared_write(struct object *object, struct page *page)
{
	slot_t *slot = shared_memory_slot(object, page->index);

	if (*slot && page->retried)
		swap_retire(*slot);
	if (*slot)
		drop_slot(object, slot);
	*slot = swap_alloc();
	if (!*slot)
		return -ENOSPC;
	memory_of(object)->slots++;
	swap_io_add(page, *slot);
	return 0;
}

bool shared_memory_commit(struct object *object, uint64_t size)
{
	struct shared_memory *memory = memory_of(object);
	uint32_t more = MAX(DIVIDE_UP(size, PAGE_SIZE), memory->committed) - memory->committed;

	if (more > 0 && !commit_allows(more))
		return false;
	memory->committed += more;
	committed_pages += more;
	return true;
}

/* The writer may not allocate, so a page's place in the table is made before it can be dirty. */
static int shared_reserve(struct object *object, uint32_t index)
{
	if (!shared_memory_commit(object, (index + 1ull) * PAGE_SIZE))
		return -ENOSPC; /* a write past the end */

	slot_t **leaf = &memory_of(object)->leaves[index / SLOTS_PER_LEAF];
	slot_t *fresh = *leaf ? NULL : kmalloc(PAGE_SIZE);

	if (*leaf) {
		kfree(fresh, PAGE_SIZE); /* another process made it while this one slept */
	} else if (fresh) {
		*leaf = fresh;
		memory_of(object)->leaf_count++;
	}
	return *leaf ? 0 : -ENOMEM;
}

slot_t *shared_memory_next_slot(struct shared_memory *memory, uint32_t *index)
{
	for (; *index < LEAVES * SLOTS_PER_LEAF; ++*index) {
		slot_t *slot = shared_memory_slot(&memory->object, *index);

		if (!slot)
			*index |= SLOTS_PER_LEAF - 1;
		else if (*slot)
			return slot;
	}
	return NULL;
}

void shared_memory_free_slot(struct page *page)
{
	slot_t *slot = shared_memory_slot(page->object, page->index);

	if (slot && *slot && page->state == PAGE_IN_USE && page->io == IO_IDLE) {
		drop_slot(page->object, slot);
		page->dirty = true;
	}
}

void shared_memory_discard(struct object *object, uint32_t first, uint32_t end)
{
	object_discard(object, first, end);
	end = MIN(end, LEAVES * SLOTS_PER_LEAF);
	for (uint32_t index = first; index < end && memory_of(object)->slots; index++) {
		slot_t *slot = shared_memory_slot(object, index);

		if (!slot)
			index |= SLOTS_PER_LEAF - 1;
		else if (*slot)
			drop_slot(object, slot);
	}
}

static void shared_get(struct object *object)
{
	memory_of(object)->references++;
}

static void shared_put(struct object *object)
{
	struct shared_memory *memory = memory_of(object);

	if (--memory->references)
		return;
	shared_memory_discard(object, 0, UINT32_MAX);
	committed_pages -= memory->committed;
	list_remove(&memory->link);
	for (uint32_t i = 0; i < LEAVES; i++)
		kfree(memory->leaves[i], PAGE_SIZE);
	kfree(memory->leaves, PAGE_SIZE);
	slab_free(&shared_cache, memory);
}

static uint64_t shared_share(struct object *object)
{
	const struct shared_memory *memory = memory_of(object);
	uint64_t pages = object->page_count + memory->slots + memory->leaf_count + 1;

	return pages * PAGE_SIZE / memory->references;
}

static const struct object_ops shared_ops = {
	.read = shared_read,
	.write = shared_write,
	.reserve = shared_reserve,
	.get = shared_get,
	.put = shared_put,
	.share = shared_share,
	.in_swap = true,
};

struct object *shared_memory_create(uint64_t size)
{
	bool allowed = size <= SHARED_MEMORY_LIMIT &&
		       shared_cache.objects < frames_total / FRAMES_PER_OBJECT &&
		       commit_allows_wiring(1, FOR_MANY);
	slot_t **leaves = allowed ? kmalloc(PAGE_SIZE) : NULL;
	struct shared_memory *memory = leaves ? slab_alloc(&shared_cache) : NULL;

	if (!memory) {
		kfree(leaves, PAGE_SIZE);
		return NULL;
	}
	object_init(&memory->object, &shared_ops, size);
	memory->leaves = leaves;
	memory->references = 1;
	list_append(&shared_memories, &memory->link);
	if (shared_memory_commit(&memory->object, size))
		return &memory->object;
	shared_put(&memory->object);
	return NULL;
}
