/*
 * Reading or writing a large file drives the hands round so fast that a program's own pages look
 * idle, though they are worth more than file pages that are used once. So, as in Solaris 7, while
 * many of the victims are file pages that nobody maps, a mapped page gets a few more trials.
 */
#include "mm/priority.h"

#include "kernel/lib/setting.h"
#include "mm/resident.h"

#define EXTRA_TRIALS    3
#define SPARED_FOR_EACH 3 /* file page: so this holds while those are a quarter of the victims */

static uint32_t priority_paging = true;
SETTING(priority_paging, "priority_paging", "Evict unmapped file pages before programs' pages.",
	SWITCH);

bool priority_spares(struct page *victim)
{
	static uint32_t credit;

	if (!victim->entries) {
		credit = MIN(credit + SPARED_FOR_EACH, resident_pages);
		return false;
	}
	if (!priority_paging || !credit || victim->spared == EXTRA_TRIALS)
		return false;
	credit--;
	victim->spared++;
	return true;
}
