/* The policies by number, as the settings need them, and by name. Number 0 is the default. */
#include "lib/string.h"
#include "mm/policy/set.h"

const struct replacement *replacement_at(uint32_t index)
{
	return table_row(replacements, &two_handed_replacement, index);
}

const char *replacement_name(uint32_t index)
{
	const struct replacement *policy = replacement_at(index);

	return policy ? policy->name : NULL;
}

const struct resident_policy *resident_policy_at(uint32_t index)
{
	return table_row(resident_policies, &global_resident, index);
}

const char *resident_policy_name(uint32_t index)
{
	const struct resident_policy *policy = resident_policy_at(index);

	return policy ? policy->name : NULL;
}

const struct replacement *replacement_named(const char *name)
{
	table_for_each (policy, replacements) {
		if (strcmp(policy->name, name) == 0)
			return policy;
	}
	return NULL;
}

const struct resident_policy *resident_policy_named(const char *name)
{
	table_for_each (policy, resident_policies) {
		if (strcmp(policy->name, name) == 0)
			return policy;
	}
	return NULL;
}
