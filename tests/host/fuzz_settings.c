/* For libFuzzer: any command line is either obeyed, with valid values, or refused with a reason. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "lib/setting.h"

static const char *refuse_odd(uint32_t value)
{
	return value % 2 ? "it is odd" : NULL;
}

static uint32_t narrow = 10, wide, even, colour;
SETTING(narrow, "n", "", .min = 10, .max = 20);
SETTING(wide, "w", "", .max = UINT32_MAX);
SETTING(even, "e", "", .max = 100, .change = refuse_odd);
SETTING(colour, "c", "", .words = WORDS("a", "ab", "b-c"));

static void check_showing_and_setting_agree(const struct setting *setting)
{
	char text[16], why[16];
	uint32_t before = *setting->value;

	setting_show(setting, text, sizeof(text));
	assert(setting_set(setting->name, text, why, sizeof(why)) && *setting->value == before);
}

/* The first byte chooses the room for the reason. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size == 0)
		return 0;

	size_t room = data[0] + 2u;
	char *line = strndup((const char *)data + 1, size - 1), *why = malloc(room);

	if (!setting_set_all(line, why, room))
		assert(strlen(why) > 0);
	assert(narrow >= 10 && narrow <= 20 && even % 2 == 0 && colour < 3 && checking < 2);
	table_for_each (setting, settings)
		check_showing_and_setting_agree(setting);
	free(line);
	free(why);
	return 0;
}
