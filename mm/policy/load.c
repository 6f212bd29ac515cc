/* The settings that choose among the policies of load control. */
#include "mm/policy/load.h"

static uint32_t criterion_index, victim_index;

static const char *criterion_name(uint32_t index)
{
	const struct load_criterion *criterion =
		table_row(load_criteria, &working_set_criterion, index);

	return criterion ? criterion->name : NULL;
}

static const char *victim_name(uint32_t index)
{
	const struct victim_policy *policy =
		table_row(victim_policies, &last_activated_victim, index);

	return policy ? policy->name : NULL;
}

SETTING(criterion_index, "load", "When a process is suspended to stop thrashing.",
	.word = criterion_name);
SETTING(victim_index, "victim", "Which process is suspended.", .word = victim_name);

const struct load_criterion *load_criterion(void)
{
	return table_row(load_criteria, &working_set_criterion, criterion_index);
}

const struct victim_policy *victim_policy(void)
{
	return table_row(victim_policies, &last_activated_victim, victim_index);
}
