/* The life of an address space, and where its stack, its heap and its mappings go. */
#include "mm/space/space.h"

#include "lib/errno.h"
#include "lib/setting.h"
#include "mm/alloc/slab.h"
#include "mm/fetch.h"
#include "mm/pagetable.h"
#include "mm/policy/placement/placement.h"
#include "mm/resident.h"
#include "mm/space/limit.h"
#include "mm/space/mapping.h"
#include "mm/space/range.h"
#include "mm/space/region_ops.h"

#define STACK_GUARD    MIB         /* stays free below the stack, so that an overflow faults */
#define STACK_ROOM_MAX (256 * MIB) /* kept for a stack without a limit, which may get more */

SLAB_CACHE(space_cache, "space", struct space);

struct space *space_create(struct job *job)
{
	struct space *space = slab_alloc(&space_cache);

	if (!space)
		return NULL;
	space->job = job;
	if (pagetable_create(space) < 0 || resident_attach(space) < 0 ||
	    (fetch_policy && fetch_policy->attach(space) < 0)) {
		space_destroy(space);
		return NULL;
	}
	return space;
}

struct space *space_fork(struct space *parent, struct job *child)
{
	struct space *space = space_create(child);

	if (!space)
		return NULL;
	space->heap_start = parent->heap_start;
	space->heap_end = parent->heap_end;
	space->last_placed = parent->last_placed;
	region_for_each (region, parent, 0, USER_END) {
		int error = space_inherit(space, region);

		if (!error)
			error = (region->ops ? region->ops->fork : range_fork)(parent, space,
									       region);
		if (error) {
			space_destroy(space);
			return NULL;
		}
	}
	return space;
}

void space_destroy(struct space *space)
{
	space_unmap_unpaged(space, 0, USER_END);
	pagetable_destroy(space);
	if (space->resident_set)
		resident_detach(space);
	if (fetch_policy)
		fetch_policy->detach(space);
	space_forget(space, 0, USER_END);
	slab_free(&space_cache, space);
}

/* ---- The stack ---- */

int space_map_stack(struct space *space)
{
	return space_map(space, &(struct region){ .start = USER_END - PAGE_SIZE,
						  .end = USER_END,
						  .access = ACCESS_READ | ACCESS_WRITE,
						  .stack = true });
}

struct region *space_grow_stack(struct space *space, uaddr_t address)
{
	uaddr_t start = ROUND_DOWN(address, PAGE_SIZE);
	struct region *stack = region_from(space, start);

	if (!stack || !stack->stack || start >= stack->start || start < USER_START)
		return NULL;

	const struct region *below = region_previous(stack);
	if (below && below->access != 0 && !below->stack && start - below->end < STACK_GUARD)
		return NULL;

	struct space_sizes sizes = space->size;
	sizes_add(&sizes, stack, stack->start - start);
	if (sizes.stack > space->job->stack_limit || limit_check(space, &sizes) < 0)
		return NULL;
	space_resize(space, stack, start, stack->end);
	return stack;
}

/* The heap, and mappings that the kernel places, stay below this: the rest is the stack's. */
static uaddr_t ceiling(const struct space *space)
{
	uint32_t room = MAX(MIN(space->job->stack_limit, STACK_ROOM_MAX), space->size.stack);

	return ROUND_DOWN(USER_END - MIN(room + STACK_GUARD, USER_END), PAGE_SIZE);
}

/* ---- The heap ---- */

void space_start_heap(struct space *space, uaddr_t program_end)
{
	space->heap_start = space->heap_end = ROUND_UP(program_end, PAGE_SIZE);
}

static int grow_heap(struct space *space, uaddr_t start, uaddr_t end)
{
	struct region more = { .start = start,
			       .end = end,
			       .access = ACCESS_READ | ACCESS_WRITE,
			       .locked = space->lock_future };

	if (!space_is_free(space, start, end + PAGE_SIZE) || space_map(space, &more) < 0)
		return -ENOMEM;
	space_populate(space, start, end, true);
	return 0;
}

int space_set_break(struct space *space, uaddr_t end)
{
	if (end < space->heap_start || end > MAX(ceiling(space), space->heap_end))
		return -ENOMEM;

	uaddr_t old_top = ROUND_UP(space->heap_end, PAGE_SIZE);
	uaddr_t new_top = ROUND_UP(end, PAGE_SIZE);
	int error = new_top > old_top ? grow_heap(space, old_top, new_top)
				      : space_unmap(space, new_top, old_top);
	if (!error)
		space->heap_end = end;
	return error;
}

/* ---- Placement ---- */

/* The setting's values: the default first, then the others as the linker gathered them. */
static const struct placement_policy *placement_policy(uint32_t value)
{
	return table_row(placement_policies, &first_fit_policy, value);
}

static const char *placement_word(uint32_t value)
{
	const struct placement_policy *policy = placement_policy(value);

	return policy ? policy->name : NULL;
}

static uint32_t placement;
SETTING(placement, "placement", "Which hole of the address space a new mapping goes into.",
	.word = placement_word);

/* The holes of a space between two addresses, for the policy to look at. */
struct window {
	struct holes holes;
	struct space *space;
	uaddr_t floor, ceiling;
};

static bool window_find(const struct holes *holes, uint32_t from, uint32_t size, struct hole *found)
{
	const struct window *window = container_of(holes, const struct window, holes);

	return region_find_hole(window->space, MAX(from, window->floor), window->ceiling, size,
				found);
}

static bool choose_hole(struct space *space, uaddr_t floor, uint32_t size, struct hole *chosen)
{
	struct window window = {
		{ window_find, space->last_placed }, space, floor, ceiling(space)
	};

	return placement_policy(placement)->choose(&window.holes, size, chosen);
}

uaddr_t space_place(struct space *space, uaddr_t hint, uint32_t length, uint32_t alignment)
{
	if (length > ceiling(space))
		return 0;
	if (hint >= USER_START && hint <= ceiling(space) - length && hint % alignment == 0 &&
	    space_is_free(space, hint, hint + length))
		return hint;

	/* The room below MAPPING_BASE is left to the heap for as long as there is any other. */
	uint32_t size = length + alignment - PAGE_SIZE;
	struct hole hole;
	if (!choose_hole(space, MAPPING_BASE, size, &hole) &&
	    !choose_hole(space, USER_START, size, &hole))
		return 0;

	uaddr_t start = ROUND_UP(hole.start, alignment);
	space->last_placed = start + length;
	return start;
}
