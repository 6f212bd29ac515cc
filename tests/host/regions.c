/*
 * Seeded property tests of address spaces. Random calls, some of whose allocations fail, are made
 * on the real regions and on a plain array with an element for each page. Usage: regions SEED
 */
#include "tests/host/property.h"

#include "mm/alloc/slab.h"
#include "mm/fetch.h"
#include "mm/frame.h"
#include "mm/pagetable.h"
#include "mm/resident.h"
#include "mm/space/commit.h"
#include "mm/space/mapping.h"
#include "mm/space/object.h"
#include "mm/space/range.h"
#include "mm/swap/swap.h"

enum {
	PAGES = 300,
	STEPS = 20000,
	MANY = 10000,
	FAIL_ONE_IN = 10
};

/* ---- What address spaces need of a kernel ---- */

uint32_t frames_total = 1 << 20, pledged_frames;
const struct fetch_policy *fetch_policy;
static bool allocations_fail;
static int objects_live, references;

void *slab_alloc(struct slab_cache *cache)
{
	if (allocations_fail && random_below(FAIL_ONE_IN) == 0)
		return NULL;
	objects_live++;
	return calloc(1, cache->object_size);
}

void slab_free(struct slab_cache *cache, void *object)
{
	objects_live--;
	free(object);
}

/* clang-format off */
int pagetable_create(struct space *space) { return 0; }
void pagetable_destroy(struct space *space) {}
int32_t wired_room(uint32_t generation) { return INT32_MAX; }
uint32_t swap_lasting_slots(void) { return 0; }
int resident_attach(struct space *space) { return 0; }
void resident_detach(struct space *space) {}
void range_unmap(struct space *space, uaddr_t start, uaddr_t end) {}
int range_move(struct space *space, uaddr_t from, uaddr_t to, uint32_t length) { return 0; }
int range_fork(struct space *parent, struct space *child, const struct region *region) { return 0; }
int range_populate(struct space *space, uaddr_t start, uaddr_t end) { return 0; }
static void file_get(struct object *object) { references++; }
static void file_put(struct object *object) { references--; }
/* clang-format on */

static const struct object_ops file_ops = { .get = file_get, .put = file_put };
static struct object file = { .ops = &file_ops };
static struct job job = { .stack_limit = 8 * MIB,
			  .lock_limit = UINT32_MAX,
			  .data_limit = UINT32_MAX,
			  .space_limit = UINT32_MAX };

/* ---- The model ---- */

static struct model_page {
	bool mapped, in_file;
	unsigned advice;
	uint32_t index;
} model[PAGES];

static uaddr_t address_of(uint32_t page)
{
	return MAPPING_BASE + page * PAGE_SIZE;
}

static bool continues(const struct model_page *low, const struct model_page *high)
{
	return low->mapped && low->in_file == high->in_file && low->advice == high->advice &&
	       (!low->in_file || low->index + 1 == high->index);
}

/* Returns the subtree's height, having checked its links, its balance and its summaries. */
static int check_tree(const struct region *node, const struct region *parent)
{
	if (!node)
		return 0;

	const struct region *below = region_previous(node);
	int low = check_tree(node->child[0], node), high = check_tree(node->child[1], node);
	uint32_t largest = node->hole;
	for (int side = 0; side < 2; side++)
		largest =
			node->child[side] ? MAX(largest, node->child[side]->largest_hole) : largest;
	ASSERT(node->parent == parent && abs(low - high) <= 1 &&
	       node->height == MAX(low, high) + 1);
	ASSERT(node->hole == node->start - (below ? below->end : 0) &&
	       node->largest_hole == largest);
	return node->height;
}

/* The space agrees with the model page by page, in the fewest regions possible. */
static void check_space(struct space *space)
{
	uint32_t regions = 0, pages = 0;

	check_tree(space->root, NULL);
	for (uint32_t i = 0; i < PAGES; i++) {
		const struct region *region = region_find(space, address_of(i));

		ASSERT((region != NULL) == model[i].mapped);
		if (!region)
			continue;
		ASSERT(region->advice == model[i].advice &&
		       (region->object != NULL) == model[i].in_file);
		ASSERT(!region->object || region_index(region, address_of(i)) == model[i].index);
		regions += i == 0 || !continues(&model[i - 1], &model[i]);
		pages++;
	}
	ASSERT(space->region_count == regions);
	ASSERT(space->size.total == pages * PAGE_SIZE && space->size.data == space->size.total);
}

/* ---- Calls. Each changes the model only if it succeeds ---- */

static void try_map(struct space *space, uint32_t first, uint32_t count)
{
	struct region region = { .start = address_of(first),
				 .end = address_of(first + count),
				 .access = ACCESS_WRITE,
				 .object = random_below(2) ? &file : NULL,
				 .first_index = first + random_below(2) };

	if (space_map(space, &region) < 0)
		return;
	for (uint32_t i = 0; i < count; i++)
		model[first + i] =
			(struct model_page){ true, region.object, 0, region.first_index + i };
}

static void try_unmap(struct space *space, uint32_t first, uint32_t count)
{
	if (space_unmap(space, address_of(first), address_of(first + count)) == 0)
		memset(&model[first], 0, count * sizeof *model);
}

static void set_advice(struct region *region, unsigned advice)
{
	region->advice = advice;
}

static void try_edit(struct space *space, uint32_t first, uint32_t count)
{
	unsigned advice = random_below(2);

	if (space_edit(space, address_of(first), address_of(first + count), set_advice, advice) < 0)
		return;
	for (uint32_t i = first; i < first + count; i++)
		model[i].advice = advice;
}

static void try_move(struct space *space, uint32_t first, uint32_t count)
{
	uint32_t from = random_below(PAGES);
	const struct region *region = region_find(space, address_of(from));

	if (!region)
		return;

	uint32_t kept = 1 + random_below(MIN(count, (region->end - address_of(from)) / PAGE_SIZE));
	if (from + kept > first && first + count > from)
		return;
	if (space_move(space, address_of(from), kept * PAGE_SIZE, address_of(first),
		       count * PAGE_SIZE) < 0)
		return;
	for (uint32_t i = 0; i < count; i++) {
		model[first + i] = model[from];
		model[first + i].index += i;
	}
	memset(&model[from], 0, kept * sizeof *model);
}

static void try_fork(struct space *space, uint32_t first, uint32_t count)
{
	allocations_fail = random_below(2);

	struct space *child = space_fork(space, &job);
	ASSERT(child || allocations_fail);
	if (child) {
		check_space(child);
		space_destroy(child);
	}
	allocations_fail = true;
}

/* The default policy finds the lowest room that there is. */
static void try_place(struct space *space, uint32_t first, uint32_t count)
{
	uint32_t start = 0;

	for (uint32_t i = 0; i < PAGES && i < start + count; i++)
		start = model[i].mapped ? i + 1 : start;
	ASSERT(space_place(space, 0, count * PAGE_SIZE, PAGE_SIZE) == address_of(start));
}

static void test_random_calls(void)
{
	static void (*const calls[])(struct space *, uint32_t,
				     uint32_t) = { try_map,  try_map,  try_unmap, try_edit,
						   try_move, try_fork, try_place };
	struct space *space = space_create(&job);

	allocations_fail = true;
	for (int step = 0; step < STEPS; step++) {
		uint32_t count = 1 + random_below(1u << random_below(6));

		calls[random_below(ARRAY_SIZE(calls))](space, random_below(PAGES - count + 1),
						       count);
		check_space(space);
	}
	allocations_fail = false;
	space_destroy(space);
}

/* Sorted insertions are the worst case of a plain search tree. */
static void test_many_regions(void)
{
	struct space *space = space_create(&job);

	for (uint32_t i = 0; i < MANY; i++)
		ASSERT(space_map(space, &(struct region){ .start = address_of(2 * i),
							  .end = address_of(2 * i + 1) }) == 0);
	ASSERT(space->region_count == MANY && check_tree(space->root, NULL) <= 15);
	ASSERT(space_place(space, 0, 2 * PAGE_SIZE, PAGE_SIZE) == address_of(2 * MANY - 1));
	space_destroy(space);
}

int main(int argc, char **argv)
{
	random_seed(argc, argv);
	test_random_calls();
	test_many_regions();
	ASSERT(objects_live == 0 && references == 0 && committed_pages == 0);
	ASSERT(pledged_frames == 0 && committed_table_frames == 0);
	return 0;
}
