/*
 * Settings. Each is defined beside the code that obeys it, and the linker gathers all into the one
 * table behind the kernel's command line, /proc/sys/vm and the simulator's --set.
 */
#pragma once

#include "lib/table.h"
#include "lib/types.h"

struct setting {
	const char *name, *help;
	uint32_t *value; /* starts as the default */
	uint32_t min, max;

	/* For a choice among words: the word for a value, or NULL past the last. */
	const char *const *words;
	const char *(*word)(uint32_t value); /* instead of `words`, where those are not fixed */

	/* Optional. Sees a new value before it is stored. Returns an objection, or NULL. */
	const char *(*change)(uint32_t value);

	/* Optional. Only a command line may set it, and this is the objection to anything later. */
	const char *only_at_boot;
};

TABLE_DECLARE(settings, const struct setting);

/* SETTING(variable, "name", "Help.", .min = 1, .max = 9), or .words = WORDS("off", "on") */
#define SETTING(variable, setting_name, help_text, ...)                                            \
	static const struct setting variable##_setting = {                                         \
		.name = setting_name, .help = help_text, .value = &(variable), __VA_ARGS__         \
	};                                                                                         \
	TABLE_ADD(settings, variable##_setting)

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define SWITCH     .words = WORDS("off", "on")

/* Returns false, and changes nothing, for an unknown name or value; `why` names the valid ones. */
bool setting_set(const char *name, const char *text, char *why, size_t why_size);

/* Sets each NAME=VALUE of a command line in turn, cutting it up, until one is refused. */
bool setting_set_all(char *line, char *why, size_t why_size);

/* Writes the valid values: "off, on", or "1 to 100". */
void setting_describe(const struct setting *setting, char *text, size_t size);

/* Writes the present value as setting_set would take it. */
void setting_show(const struct setting *setting, char *text, size_t size);

/* check=on: fill freed memory with junk and audit the invariants. */
extern uint32_t checking;
#define JUNK 0xDB
