/*
 * Four workers that read one table of 8 MiB have working sets of 8 MiB each, and yet need only
 * 8 MiB together. So a page is counted for the first of the competing jobs that uses it, and is
 * `shared` for the others. A job that waits outside learns how much of its set is in use inside.
 *
 * A page that is only on a disk has no descriptor in which to note that it was counted, so it
 * counts for each of its users until one of them has read it back.
 */
#include "mm/measure/census.h"

#include "lib/clock.h"
#include "mm/cache.h"
#include "mm/pagetable.h"

/* Returns how many pages of the working set are counted already. If `claim`, all are afterwards. */
static uint32_t count_shared(struct space *space, bool claim)
{
	uint32_t shared = 0;

	region_for_each (region, space, 0, USER_END) {
		entry_for_each (entry, space, region->start, region->end) {
			if (!entry_is_in_working_set(*entry))
				continue;

			struct page *page = cache_find_mapped(region, entry_address(entry), *entry);
			if (page) {
				shared += page->counted;
				page->counted |= claim;
			}
		}
	}
	return shared;
}

bool census_take(uint32_t (*demand_of)(const struct job *job, uint64_t now), uint32_t percent)
{
	static uint64_t began_ns, took_ns;
	uint64_t now = clock_ns();

	if (100 * took_ns > percent * (now - began_ns))
		return false;
	for (pfn_t frame = 0; frame < frame_count; frame++)
		frame_table[frame].counted = false;
	list_for_each (job, &jobs, struct job, link) {
		struct space *space = space_of(job);

		if (!space)
			continue;
		space->working_set.shared = 0;
		if (demand_of(job, now))
			space->working_set.shared = count_shared(space, true);
	}
	list_for_each (job, &jobs, struct job, link)
		if (job->state != JOB_ACTIVE && space_of(job))
			job->space->working_set.shared = count_shared(job->space, false);
	began_ns = now;
	took_ns = clock_ns() - now;
	return true;
}
