/* /proc/sys/vm/NAME holds a setting's value, and /proc/settings describes them all. */
#include "kernel/fs/proc/proc.h"

#define TEXT_SIZE 512

static void show_value(struct proc_text *text)
{
	char value[TEXT_SIZE];

	setting_show(text->setting, value, sizeof value);
	proc_print(text, "%s\n", value);
}

static int store_value(struct proc_text *text, const char *value)
{
	char why[TEXT_SIZE];

	if (setting_set(text->setting->name, value, why, sizeof why))
		return 0;
	log_notice("%s", why); /* an error number cannot say it */
	return -EINVAL;
}

const struct proc_file proc_setting_file = { .show = show_value, .store = store_value };

/* A line for each, with tabs between the name, the value, the valid values and the help. */
PROC_FILE(settings)
{
	const struct setting *const *row = &__start_table_settings[text->cursor];
	char words[TEXT_SIZE];

	setting_show(*row, words, sizeof words);
	proc_print(text, "%s\t%s\t", (*row)->name, words);
	setting_describe(*row, words, sizeof words);
	proc_print(text, "%s\t%s\n", words, (*row)->help);
	if (row + 1 < __stop_table_settings)
		proc_continue(text, text->cursor + 1);
}
