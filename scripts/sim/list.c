/* The commands that tell what the engine knows, and what it makes of an input. */
#include "mm/alloc/lazy_buddy.h"
#include "mm/policy/set.h"
#include "scripts/sim/command.h"
#include "scripts/sim/numbering.h"

static const char *or_nothing(const char *text)
{
	return text ? text : "";
}

/* sim list: a line for each policy and setting, with tabs between its fields. */
COMMAND(list)
{
	char value[64];

	for (uint32_t i = 0; replacement_at(i); i++) {
		const struct replacement *policy = replacement_at(i);

		printf("replace\t%s\t%s\t%u\t%s\t%s\t%d\t%d\n", policy->name,
		       or_nothing(policy->evicts), policy->inputs, or_nothing(policy->value_name),
		       or_nothing(policy->mark_name), policy->reference != NULL,
		       policy->tick != NULL);
	}
	for (uint32_t i = 0; resident_policy_at(i); i++) {
		const struct resident_policy *policy = resident_policy_at(i);

		printf("resident\t%s\t%s\t%d\t%d\n", policy->name, or_nothing(policy->rule),
		       policy->by_use, policy->step != NULL);
	}
	table_for_each (setting, settings) {
		if (setting->value == &lazy_buddy_on) /* no part of paging */
			continue;
		setting_show(setting, value, sizeof value);
		printf("setting\t%s\t%s\t%s\n", setting->name, value, setting->help);
	}
}

struct listing {
	struct numbering numbering;
	uint32_t count, most;
};

static void print_reference(void *context, const struct reference *reference)
{
	struct listing *listing = context;

	if (listing->count++ == listing->most)
		refuse_call("there are more than %u references, which is the limit here",
			    listing->most);
	printf("reference %u %d\n", number_of(&listing->numbering, reference), reference->write);
}

/* sim read MOST: the input as page numbers from 0, and the pages' names. */
COMMAND(read)
{
	struct listing listing = { .most = (uint32_t)number_argument(
					   count ? words[0] : "", "the limit", 1, REFERENCES_MAX) };

	read_input(print_reference, &listing);
	numbering_print(&listing.numbering, SIZE_MAX);
	numbering_free(&listing.numbering);
}
