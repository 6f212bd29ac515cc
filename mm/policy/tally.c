/* The lines of a run's account. */
#include "mm/policy/tally.h"

#include "lib/format.h"

static bool is_under(const struct pool *pool, const struct page *hand, const struct page *page)
{
	return page == (hand ? hand : pool_first(pool));
}

static size_t show_page(char *text, size_t size, const struct pool *pool, struct page *page)
{
	return format_string(text, size, " %u:%s%s%s%s%s:%u", page->policy.number,
			     page_is_used(page) ? "u" : "", page_is_dirty(page) ? "d" : "",
			     page->policy.marked ? "m" : "",
			     is_under(pool, pool->hand, page) ? "h" : "",
			     is_under(pool, pool->front, page) ? "f" : "", page->policy.value);
}

size_t tally_show_step(char line[TALLY_LINE], const struct tally *tally, struct resident_set *set,
		       uint32_t number, bool write, bool fault)
{
	struct pool *pool = &set->pool;
	size_t at = format_string(line, TALLY_LINE, "step %u %d %d %u %d", number, write, fault,
				  tally->writes, set->chosen);

	if (pool->count > TALLY_PAGES)
		return at + format_string(line + at, TALLY_LINE - at, " too-many\n");
	pool_for_each (page, pool)
		at += show_page(line + at, TALLY_LINE - at, pool, page);
	return at + format_string(line + at, TALLY_LINE - at, "\n");
}

size_t tally_show_total(char line[TALLY_LINE], const struct tally *tally)
{
	return format_string(line, TALLY_LINE, "total %u %u %u %u %u %llu\n", tally->limit,
			     tally->references, tally->faults, tally->faults_when_full,
			     tally->writes, (unsigned long long)tally->frames_held);
}
