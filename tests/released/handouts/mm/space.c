/* From release 1.0.0: the labs' functions, solved. The rest of the file is left out. */
#include "mm/space.h"
#include "kernel/lib/errno.h"
#include "kernel/lib/setting.h"
#include "mm/huge.h"
#include "mm/limit.h"
#include "mm/mapping.h"
#include "mm/pagetable.h"
#include "mm/policy/placement/placement.h"
#include "mm/range.h"
#include "mm/resident.h"
#include "mm/slab.h"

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
