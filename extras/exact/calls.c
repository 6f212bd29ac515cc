/* The call for exact mode. */
#include "extras/exact/calls.h"

#include "extras/exact/exact.h"
#include "kernel/cpu/usercopy.h"
#include "kernel/syscall/syscall.h"
#include "mm/alloc/kmalloc.h"
#include "mm/space/space.h"

_Static_assert(TALLY_LINE <= EXACT_LINE_SIZE && NEVER == EXACT_NEVER, "programs rely on these");

static int begin(uaddr_t from)
{
	struct exact_request request;

	if (copy_from_user(&request, from, sizeof request) < 0)
		return -EFAULT;
	request.replace[EXACT_NAME_SIZE - 1] = request.resident[EXACT_NAME_SIZE - 1] = '\0';

	struct exact_run run = {
		.start = request.start,
		.pages = request.pages,
		.replacement = replacement_named(request.replace),
		.allocation = resident_policy_named(request.resident),
		.demand = { request.frames, request.processes, request.own_pages,
			    request.all_pages },
	};
	if (!run.replacement || !run.allocation || !request.frames || !request.processes ||
	    !request.all_pages || run.start % PAGE_SIZE || run.pages > USER_END / PAGE_SIZE ||
	    !is_user_range(run.start, run.pages * PAGE_SIZE))
		return -EINVAL;
	return exact_begin(current_job->space, &run);
}

SYSCALL(SYS_exact, exact, uint32_t operation, uint32_t argument, uaddr_t to)
{
	if (operation == EXACT_BEGIN)
		return begin(argument);
	if (operation != EXACT_STEP && operation != EXACT_END)
		return -EINVAL;

	char *line = kmalloc(TALLY_LINE);
	if (!line)
		return -ENOMEM;

	struct space *space = current_job->space;
	int length = operation == EXACT_STEP ? exact_step(space, argument, line)
					     : exact_end(space, line);
	if (length > 0 && to && copy_to_user(to, line, (size_t)length) < 0)
		length = -EFAULT;
	kfree(line, TALLY_LINE);
	return length;
}
