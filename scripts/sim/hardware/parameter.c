/* Finding parameters, and checking their ranges. */
#include "scripts/sim/hardware/parameter.h"

#include <ctype.h>
#include <string.h>

#include "scripts/sim/hardware/size.h"
#include "scripts/sim/parser.h"

#define STEPS_MAX 20000

const char *parameter_text(char **words, const char *name)
{
	size_t length = strlen(name);

	for (; *words; words++) {
		if (!strncmp(*words, name, length) && (*words)[length] == '=')
			return *words + length + 1;
	}
	return NULL;
}

static const char *required(char **words, const char *name)
{
	const char *text = parameter_text(words, name);

	if (!text)
		refuse_call("--%s is needed", name);
	return skip_blanks(text);
}

static _Noreturn void refuse_value(char **words, const char *name, const char *kind, uint64_t least,
				   uint64_t most)
{
	refuse_call("--%s cannot be '%.60s'; give %s from %s to %s", name, required(words, name),
		    kind, size_text(least).text, size_text(most).text);
}

/* Returns where the number ends, or NULL if there is none in the range. */
static const char *scan_between(const char *at, uint64_t least, uint64_t most, uint64_t *number)
{
	uint64_t unit = 1;

	at = scan_size(at, &unit, number);
	return at && *number >= least && *number <= most ? at : NULL;
}

uint64_t parameter_number(char **words, const char *name, uint64_t least, uint64_t most)
{
	uint64_t number;
	const char *end = scan_between(required(words, name), least, most, &number);

	if (!end || *skip_blanks(end))
		refuse_value(words, name, "a whole number", least, most);
	return number;
}

uint64_t parameter_power_of_two(char **words, const char *name, uint64_t least, uint64_t most)
{
	uint64_t number;
	const char *end = scan_between(required(words, name), least, most, &number);

	if (!end || *skip_blanks(end) || !is_power_of_two(number))
		refuse_value(words, name, "a power of two", least, most);
	return number;
}

struct number_list parameter_list(char **words, const char *name, uint64_t least, uint64_t most)
{
	struct number_list list = { 0 };
	const char *at = required(words, name);

	do {
		if (list.count == LIST_MAX)
			refuse_call("--%s takes from 1 to %d numbers", name, LIST_MAX);
		at = scan_between(at, least, most, &list.at[list.count++]);
		if (!at)
			refuse_value(words, name, "a list of whole numbers", least, most);
		if (at[0] == ',' && at[1] == '0' && isdigit(at[2]))
			refuse_call("--%s: a comma separates numbers; write 1024, not 1,024", name);
		at += strspn(at, " \t\r\n,;");
		at = strncmp(at, "and ", strlen("and ")) ? at : skip_blanks(at + strlen("and"));
	} while (*at);
	return list;
}

uint64_t parameter_steps(char **words)
{
	return parameter_number(words, "steps", 0, STEPS_MAX);
}
