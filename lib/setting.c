/* Finding, parsing and showing settings. The simulator compiles this too. */
#include "lib/setting.h"

#include "lib/format.h"
#include "lib/string.h"

#define QUOTED "'%.40s'" /* so that long nonsense leaves room for the advice */

uint32_t checking;
SETTING(checking, "check", "Fill freed memory with junk, and audit the invariants.", SWITCH);

static int lower_case(char letter)
{
	return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool same_word(const char *a, const char *b)
{
	for (; lower_case(*a) == lower_case(*b); a++, b++)
		if (!*a)
			return true;
	return false;
}

static bool is_choice(const struct setting *setting)
{
	return setting->words || setting->word;
}

static const char *word_for(const struct setting *setting, uint32_t value)
{
	return setting->word ? setting->word(value) : setting->words[value];
}

static bool parse_word(const struct setting *setting, const char *text, uint32_t *value)
{
	for (*value = 0; word_for(setting, *value); ++*value)
		if (same_word(text, word_for(setting, *value)))
			return true;
	return false;
}

static bool parse_number(const struct setting *setting, const char *text, uint32_t *value)
{
	uint64_t number = 0;

	do {
		if (*text < '0' || *text > '9')
			return false;
		number = number * 10 + (*text - '0');
		if (number > setting->max)
			return false;
	} while (*++text);
	*value = (uint32_t)number;
	return number >= setting->min;
}

void setting_describe(const struct setting *setting, char *text, size_t size)
{
	size_t at = 0;

	if (!is_choice(setting)) {
		format_string(text, size, "%u to %u", setting->min, setting->max);
		return;
	}
	for (uint32_t value = 0; word_for(setting, value); value++)
		at += format_string(text + at, size - at, "%s%s", value ? ", " : "",
				    word_for(setting, value));
}

static void explain_values(const struct setting *setting, const char *text, char *why, size_t size)
{
	size_t at = format_string(why, size, "%s cannot be " QUOTED "; %s from ", setting->name,
				  text, is_choice(setting) ? "choose" : "give a whole number");

	setting_describe(setting, why + at, size - at);
}

/* The first name after `name` in the alphabet, or NULL. */
static const char *name_after(const char *name)
{
	const char *next = NULL;

	table_for_each (setting, settings)
		if (strcmp(setting->name, name) > 0 && (!next || strcmp(setting->name, next) < 0))
			next = setting->name;
	return next;
}

static void explain_names(const char *unknown, char *why, size_t size)
{
	size_t at = format_string(why, size, "there is no setting " QUOTED, unknown);
	const char *separator = "; choose from ";

	for (const char *name = name_after(""); name; name = name_after(name)) {
		at += format_string(why + at, size - at, "%s%s", separator, name);
		separator = ", ";
	}
}

static bool change(const struct setting *setting, const char *text, bool at_boot, char *why,
		   size_t why_size)
{
	uint32_t value;

	if (!(is_choice(setting) ? parse_word : parse_number)(setting, text, &value)) {
		explain_values(setting, text, why, why_size);
		return false;
	}

	const char *objection = at_boot ? NULL : setting->only_at_boot;
	if (!objection && setting->change)
		objection = setting->change(value);
	if (objection) {
		format_string(why, why_size, "%s cannot be " QUOTED ": %s", setting->name, text,
			      objection);
		return false;
	}
	*setting->value = value;
	return true;
}

static bool set(const char *name, const char *text, bool at_boot, char *why, size_t why_size)
{
	table_for_each (setting, settings)
		if (same_word(name, setting->name))
			return change(setting, text, at_boot, why, why_size);
	explain_names(name, why, why_size);
	return false;
}

bool setting_set(const char *name, const char *text, char *why, size_t why_size)
{
	return set(name, text, false, why, why_size);
}

/* Ends the text at its first `mark`, and returns what came after that; or NULL if it has none. */
static char *cut_at(char *text, char mark)
{
	char *place = strchr(text, mark);

	if (place)
		*place++ = '\0';
	return place;
}

bool setting_set_all(char *line, char *why, size_t why_size)
{
	while (line) {
		char *name = line;

		line = cut_at(name, ' ');
		if (!*name)
			continue;

		const char *text = cut_at(name, '=');
		if (!set(name, text ? text : "", true, why, why_size))
			return false;
	}
	return true;
}

void setting_show(const struct setting *setting, char *text, size_t size)
{
	if (is_choice(setting))
		format_string(text, size, "%s", word_for(setting, *setting->value));
	else
		format_string(text, size, "%u", *setting->value);
}
